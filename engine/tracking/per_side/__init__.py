"""Read each side of a face on its own evidence, so that a healthy side cannot lend movement to a weak one."""
