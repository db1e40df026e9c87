"""The items' sizes, in the forms that several searches share."""
