"""Files in and out: `files` finds the cells, `text` reads each, and `readers` make fish of them."""
