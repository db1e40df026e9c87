"""Pictures of plans. Matplotlib loads with `figure`, not with this package."""

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
