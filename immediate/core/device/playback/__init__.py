"""The backend's hot path: uploading a batch and playing its draws."""
