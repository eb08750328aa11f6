"""Reads the VCD files that the program writes."""
from pathlib import Path

Changes = list[tuple[int, float]]


def read(path: str) -> dict[str, Changes]:
    """The times and values of each signal, by its full name."""
    words = iter(Path(path).read_text(encoding='utf-8').split())
    scopes: list[str] = []
    by_code: dict[str, Changes] = {}
    by_name = {}
    for word in iter(words.__next__, '$enddefinitions'):
        fields = list(iter(words.__next__, '$end'))
        if word == '$scope':
            scopes.append(fields[1])
        elif word == '$upscope':
            scopes.pop()
        elif word == '$var':
            by_name['.'.join([*scopes, fields[3]])] = by_code.setdefault(fields[2], [])
        elif word == '$timescale':
            assert ''.join(fields) == '1ns', fields
    time = 0
    for word in words:
        if word[0] == '#':
            time = int(word[1:])
        elif word[0] in 'br':
            value = int(word[1:], 2) if word[0] == 'b' else float(word[1:])
            by_code[next(words)].append((time, value))
        elif word[0] in '01':
            by_code[word[1:]].append((time, int(word[0])))
    return by_name


def bus_intervals(path: str) -> dict[str, int]:
    """The shortest time between each two events that follow one another, as in 'start-fall'."""
    signals = read(path)
    edges = sorted((time, wire, level) for wire in ('scl', 'sda')
                   for time, level in signals['gammatwin.' + wire][1:])
    shortest: dict[str, int] = {}
    scl, last, last_time = 1.0, 'idle', 0
    for time, wire, level in edges:
        if wire == 'scl':
            scl, event = level, 'rise' if level else 'fall'
        else:
            event = 'data' if not scl else 'stop' if level else 'start'
        name = f'{last}-{event}'
        shortest[name] = min(time - last_time, shortest.get(name, time))
        last, last_time = event, time
    return shortest
