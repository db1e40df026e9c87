"""Pictures of plans. Matplotlib loads with `figure`, not with this package."""
