"""Why a meter is served as it is, and what would serve it better."""
