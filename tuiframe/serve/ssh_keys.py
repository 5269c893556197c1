"""The server's host key, and the keys that may log in. Both are in OpenSSH's formats."""

import getpass
import re
from datetime import UTC, datetime
from pathlib import Path

import asyncssh
import platformdirs

from tuiframe.serve.errors import ServeError
from tuiframe.serve.private_files import FilePath, failure, kept_secret, read_text

_OPTION = r'([\w-]+)(?:="((?:\\.|[^"\\])*)")?'
_LINE = re.compile(rf"(?:(?P<options>{_OPTION}(?:,{_OPTION})*)\s+)?(?P<key>\S+\s+AAAA\S+)(?:\s.*)?")
_ENFORCED_BY_ASYNCSSH = {"from", "cert-authority", "principals", "no-touch-required"}
# These allow or forbid what this server never offers.
_IRRELEVANT = re.compile(
    r"(no-)?((agent|port|x11)-forwarding|user-rc)|permit(open|listen)|tunnel|environment"
)


def host_key(path: FilePath | None) -> asyncssh.SSHKey:
    """The key in a file, which is made if there is none."""
    if path is None:
        path = platformdirs.user_data_path("tuiframe", appauthor=False) / "ssh_host_ed25519_key"
    return kept_secret(Path(path).expanduser(), "the host key", _new_key, _private_key)


def _private_key(text: str) -> asyncssh.SSHKey:
    try:
        return asyncssh.import_private_key(text.encode())
    except ValueError as error:
        locked = "passphrase" in str(error).lower()
        raise ValueError("it has a passphrase" if locked else "it is not a private key") from None


def _new_key() -> str:
    key = asyncssh.generate_private_key("ssh-ed25519", comment="tuiframe")
    return key.export_private_key("openssh").decode()


def key_files(path: FilePath | None) -> list[Path]:
    """The files of authorized keys: the one named, or else the user's own."""
    if path is not None:
        return [Path(path).expanduser()]
    folder = Path.home() / ".ssh"
    if (usual := folder / "authorized_keys").exists():
        return [usual]
    own = sorted(each for each in folder.glob("id_*.pub") if not each.stem.endswith("-cert"))
    if not own:
        raise ServeError(
            f"nobody could log in, since {folder} has no authorized_keys and no public key; "
            "name a file of keys (--authorized-keys), or let anyone in (--public)"
        )
    return own


def authorized_keys(paths: list[Path]) -> asyncssh.SSHAuthorizedKeys:
    """The keys in these files that OpenSSH would give a terminal to."""
    text = "\n".join(read_text(path, "the authorized keys") for path in paths)
    lines = [match for line in text.split("\n") if (match := _LINE.fullmatch(line.strip()))]
    lines = [match for match in lines if not match["key"].startswith("#")]
    keys, count = asyncssh.SSHAuthorizedKeys(), 0
    allowed = [entry for match in lines if (entry := _entry(match["options"], match["key"]))]
    for entry in allowed:
        try:
            keys.load(entry)
        except ValueError:  # As OpenSSH does, pass over a line that is damaged.
            continue
        count += 1
    if count:
        return keys
    if "PRIVATE KEY" in text or text.startswith("PuTTY-User-Key"):
        reason = "it is a private key; name the .pub file"
    elif "SSH2 PUBLIC KEY" in text:
        reason = "it is not in OpenSSH's format; convert it with ssh-keygen -i -f FILE"
    elif lines and not allowed:
        reason = "the options of its keys allow no terminal"
    else:
        reason = "it holds no public key; a line is like 'ssh-ed25519 AAAA... name'"
    raise failure("cannot use the authorized keys", paths[0], reason)


def _entry(options: str | None, key: str) -> str | None:
    """A line for asyncssh, which ignores options that it does not know. None shuts a key out."""
    kept, pty = {}, True
    for match in re.finditer(_OPTION, options or ""):
        name, value = match[1].lower(), match[2]
        if name in _ENFORCED_BY_ASYNCSSH:
            if name in kept:
                return None
            kept[name] = name if value is None else f'{name}="{value}"'
        elif name in ("restrict", "no-pty", "pty"):
            pty = name == "pty"
        elif not (_IRRELEVANT.fullmatch(name) or (name == "expiry-time" and _is_to_come(value))):
            return None
    if "cert-authority" in kept:
        # Any user name may log in here, but sshd would ask for a certificate for this account.
        kept.setdefault("principals", f'principals="{getpass.getuser()}"')
    return f"{','.join(kept.values())} {key}" if pty else None


def _is_to_come(time: str | None) -> bool:
    if not (match := re.fullmatch(r"(\d{8}|\d{12}|\d{14})(Z?)", time or "", re.IGNORECASE)):
        return False
    try:
        moment = datetime.strptime(match[1].ljust(14, "0"), "%Y%m%d%H%M%S")
    except ValueError:
        return False
    return (moment.replace(tzinfo=UTC) if match[2] else moment.astimezone()) > datetime.now(UTC)
