"""Draw what the guided steps show: the seated player, the fingertips of the massage, and a flower that breathes."""
