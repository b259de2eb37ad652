; Installs Mimique for one account, with no administrator's rights. `mimique installer` defines FOLDER, OUT, ICON,
; VERSION and SIZE_KB. The records are in the profile's `.mimique`, which nothing here touches.

; Debian's NSIS can make a 64-bit installer. The official one has only the 32-bit target, which serves as well.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
    Target amd64-unicode
!else
    Unicode true
!endif

!include LogicLib.nsh
!include MUI2.nsh

!define PROGRAM "$INSTDIR\mimique.exe"
!define MENU "$SMPROGRAMS\Mimique"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Mimique"
; `mimique associate` registers the same two.
!define SUFFIX "Software\Classes\.mimique-programme"
!define FILE_CLASS "Software\Classes\Mimique.Programme"

Name "Mimique"
OutFile "${OUT}"
BrandingText "Mimique ${VERSION}"
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\Mimique"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_COMPONENTSPAGE_TEXT_TOP "$(Welcome)"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(RecordsStay)"
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE French

LangString Welcome ${LANG_ENGLISH} "Mimique will be installed for this account only. Records that are already on this computer are kept."
LangString Welcome ${LANG_FRENCH} "Mimique sera installé pour ce compte seulement. Les dossiers déjà présents sur cet ordinateur sont conservés."
LangString Kiosk ${LANG_ENGLISH} "Mimique kiosk"
LangString Kiosk ${LANG_FRENCH} "Borne Mimique"
LangString Programme ${LANG_ENGLISH} "Mimique programme"
LangString Programme ${LANG_FRENCH} "Programme Mimique"
LangString AtSignIn ${LANG_ENGLISH} "Start the kiosk at sign-in"
LangString AtSignIn ${LANG_FRENCH} "Lancer la borne à la connexion"
LangString RecordsStay ${LANG_ENGLISH} "Mimique will be removed. The patients' records stay in $PROFILE\.mimique."
LangString RecordsStay ${LANG_FRENCH} "Mimique sera supprimé. Les dossiers des patients restent dans $PROFILE\.mimique."
LangString Running ${LANG_ENGLISH} "Mimique is running. Close it, then try again."
LangString Running ${LANG_FRENCH} "Mimique est ouvert. Fermez-le, puis réessayez."

; Removes only what was installed, since /D= may have named a folder that holds other things.
!macro RemoveProgram
    ${DoWhile} ${FileExists} "${PROGRAM}"
        Delete "${PROGRAM}" ; Windows refuses while it runs
        ${If} ${FileExists} "${PROGRAM}"
            MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDRETRY +2
            Abort "$(Running)"
        ${EndIf}
    ${Loop}
    ${If} ${FileExists} "$INSTDIR\uninstall.exe"
        RMDir /r "$INSTDIR\_internal"
    ${EndIf}
    Delete "${MENU}\*.lnk"
!macroend

; Without this, Explorer would learn of the type of file only at the next sign-in.
!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section "Mimique"
    SectionIn RO
    !insertmacro RemoveProgram ; a library that an earlier version left behind could be loaded in place of a new one
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    File /r "${FOLDER}/*"

    CreateDirectory "${MENU}"
    CreateShortcut "${MENU}\Mimique.lnk" "${PROGRAM}"
    CreateShortcut "${MENU}\$(Kiosk).lnk" "${PROGRAM}" "kiosk"

    WriteRegStr HKCU "${FILE_CLASS}" "" "$(Programme)"
    WriteRegStr HKCU "${FILE_CLASS}\DefaultIcon" "" "${PROGRAM},0"
    WriteRegStr HKCU "${FILE_CLASS}\shell\open\command" "" '"${PROGRAM}" "%1"'
    WriteRegStr HKCU "${SUFFIX}" "" "Mimique.Programme"
    !insertmacro TellExplorer

    WriteRegStr HKCU "${LISTING}" DisplayName "Mimique"
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "${PROGRAM}"
    WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${SIZE_KB}
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

; An update that leaves this unticked keeps the shortcut, so that a kiosk goes on starting.
Section /o "$(AtSignIn)"
    CreateShortcut "$SMSTARTUP\Mimique.lnk" "${PROGRAM}" "kiosk"
SectionEnd

Section "Uninstall"
    !insertmacro RemoveProgram
    Delete "$SMSTARTUP\Mimique.lnk"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "${MENU}"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${SUFFIX}"
    DeleteRegKey HKCU "${FILE_CLASS}"
    !insertmacro TellExplorer
    DeleteRegKey HKCU "${LISTING}"
SectionEnd
