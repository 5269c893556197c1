"""Pictures, video and QR codes."""
