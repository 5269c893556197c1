"""The file formats, or the parts of them, that Pillow reads wrongly or not at all."""
