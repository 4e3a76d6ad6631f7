"""Path loss, error rates and technologies → which links work."""
