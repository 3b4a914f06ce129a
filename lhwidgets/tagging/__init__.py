"""Growth from tags, alone or together with ages and length modes."""
