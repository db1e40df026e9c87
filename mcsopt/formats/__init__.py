"""Files in and out: `reading` takes users' files, `saving` writes plans and results."""
