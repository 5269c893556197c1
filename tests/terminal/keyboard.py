"""Ghostty's key encoder: the bytes that a real terminal sends for a key in its current modes."""

from pyghostty import ffi, lib

_MODIFIERS = {"shift": 1, "ctrl": 2, "alt": 4, "super": 8, "caps": 16, "num": 32}


def encode(screen, key, modifiers="", *, plain="", text="", action="press"):
    """`key` is Ghostty's name. `plain` is its unshifted character, and `text` what it types."""
    encoder, event = ffi.new("GhosttyKeyEncoder*"), ffi.new("GhosttyKeyEvent*")
    lib.ghostty_key_encoder_new(ffi.NULL, encoder)
    lib.ghostty_key_event_new(ffi.NULL, event)
    lib.ghostty_key_encoder_setopt_from_terminal(encoder[0], screen.vt._t[0])
    held = sum(_MODIFIERS[name] for name in modifiers.split())
    typed = ffi.new("char[]", text.encode())
    lib.ghostty_key_event_set_action(event[0], getattr(lib, f"GHOSTTY_KEY_ACTION_{action.upper()}"))
    lib.ghostty_key_event_set_key(event[0], getattr(lib, f"GHOSTTY_KEY_{key.upper()}"))
    lib.ghostty_key_event_set_mods(event[0], held)
    lib.ghostty_key_event_set_consumed_mods(event[0], held & 1 if text != plain else 0)
    lib.ghostty_key_event_set_utf8(event[0], typed, len(text.encode()))
    lib.ghostty_key_event_set_unshifted_codepoint(event[0], ord(plain or "\0"))
    out, length = ffi.new("char[128]"), ffi.new("size_t*")
    lib.ghostty_key_encoder_encode(encoder[0], event[0], out, 128, length)
    lib.ghostty_key_event_free(event[0])
    lib.ghostty_key_encoder_free(encoder[0])
    return ffi.buffer(out, length[0])[:]
