"""Steps by cluster and by word through one line, looking only near the place asked about."""

import tuiframe as tf

_FLAG_LETTERS = "".join(map(chr, range(0x1F1E6, 0x1F200)))
_LONGEST_STEP = 4096  # A step by word ends about here at the latest.


def cluster_at(line: str, index: int, known: int = 0) -> tuple[int, int]:
    """The `(start, end)` of the cluster that holds a character; at the line's end, that twice.

    Nothing is read before `known`, where some earlier cluster begins.
    """
    if index >= len(line):
        return len(line), len(line)
    if line[max(index - 1, 0) : index + 2].isascii():
        return index, index + 1
    reach = 4
    while True:
        begin = max(index - reach, known)
        if line[begin] in _FLAG_LETTERS:  # Flags pair from the left.
            begin -= (begin - known - len(line[known:begin].rstrip(_FLAG_LETTERS))) % 2
        found = tf.text.clusters(line[begin : index + reach])
        at = next(at for at, cluster in enumerate(found) if begin + cluster.end > index)
        # A window that begins inside a cluster may see that one as two.
        if (at > 1 or begin == known) and (at < len(found) - 1 or index + reach >= len(line)):
            return begin + found[at].start, begin + found[at].end
        reach *= 4


def word_start(line: str, index: int) -> int:
    """Where the last word that begins before `index` does, or 0."""
    reach = 64
    while True:
        begin = cluster_at(line, max(index - reach, 0))[0]
        words = tf.text.words(line[begin:index])
        # A word at 1 may go on before an apostrophe.
        if not begin or reach >= _LONGEST_STEP or (words and words[-1][0] > 1):
            return begin + words[-1][0] if words else begin
        reach *= 8


def word_end(line: str, index: int) -> int:
    """Where the first word that ends after `index` does, or the line's end."""
    reach = 64
    while True:
        stop = cluster_at(line, index + reach)[1]
        words = tf.text.words(line[index:stop])
        if stop == len(line) or reach >= _LONGEST_STEP or (words and words[0][1] < reach - 1):
            return index + words[0][1] if words else stop
        reach *= 8


def word_at(line: str, index: int) -> tuple[int, int]:
    """The `(start, end)` of the word that holds a character, or else of its cluster."""
    start, end = cluster_at(line, index)
    if not tf.text.words(line[start:end]):
        return start, end
    return word_start(line, end), word_end(line, start)


def blank_word_start(line: str, index: int) -> int:
    """Like `word_start`, where only blanks part words."""
    head = line[:index].rstrip()
    start = len(head) - len(head.rsplit(None, 1)[-1]) if head else 0
    return cluster_at(line, start)[0]
