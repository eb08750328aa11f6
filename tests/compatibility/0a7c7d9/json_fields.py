"""Every field of the JSON outputs, with its type. `?` allows null, and [x] is a list of x."""
from typing import Any

ENVIRONMENT = ('dvdd_v:number avdd_v:number ref_v:number? ctl_v:number? ce:bool '
               'temperature_c:number')
WORD_STATE = 'register:int? on:bool output:int? mtp:int? burns:int?'
INTERVAL = 'begin_ns:int end_ns:int'
EXCERPT = 'left_out:int gaps:[gap]'

OBJECTS = {
    'report': 'format:str version:int gammatwin:str command:str verdict:str interrupted:bool '
              'summary:str runs:[run] tables:[table]',
    'run': 'name:str failed:bool duration_ns:int transfers:int expectations:int '
           'findings:[finding] failures:[failure] notes:[str] environment:environment '
           'chips:[chip] history:history?',
    'finding': 'rule:str severity:str count:int time_ns:int transfer:int? chip:str? origin:str? '
               'summary:str bytes:str effect:str source:str remedy:str',
    'failure': 'kind:str time_ns:int origin:str? message:str',
    'environment': ENVIRONMENT,
    'chip': 'name:str part:str address:int corner:str undefined:str full_scale:int '
            'rated_burns:int burns_used:int phase:str words:[word]',
    'word': 'name:str kind:str burns_used:int before:before after:after',
    'before': WORD_STATE,
    'after': WORD_STATE + ' output_v:number?',
    'history': 'transfers:transfers busy:periods environment:changes',
    'transfers': EXCERPT + ' items:[transfer]',
    'periods': EXCERPT + ' items:[period]',
    'changes': EXCERPT + ' items:[change]',
    'gap': INTERVAL,
    'transfer': INTERVAL + ' number:int stopped:bool line:str narration:str messages:[message]',
    'message': 'time_ns:int address:int read:bool address_ack:bool bytes:[int] acks:[bool]',
    'period': INTERVAL + ' chip:int phase:str',
    'change': ENVIRONMENT + ' time_ns:int',
    'table': 'name:str title:str columns:[str] marked_column:int rows:[row]',
    'row': 'mark:str cells:[str]',
    'decoded': 'messages:[message]',
}
SCALARS: dict[str, list[type]] = {'int': [int], 'number': [int, float], 'bool': [bool],
                                  'str': [str]}


def check(value: Any, kind: str, place: str = '') -> None:
    """Raises AssertionError if a field is missing or of another type. More fields are fine."""
    if kind.endswith('?'):
        if value is not None:
            check(value, kind[:-1], place)
    elif type(value) not in SCALARS.get(kind, [list if kind.startswith('[') else dict]):
        raise AssertionError(f'{place} is {value!r}, not {kind}')
    elif kind.startswith('['):
        for item in value:
            check(item, kind[1:-1], place + '[]')
    elif kind not in SCALARS:
        for name, its_kind in (field.split(':') for field in OBJECTS[kind].split()):
            if name not in value:
                raise AssertionError(f'{place}.{name} is missing')
            check(value[name], its_kind, f'{place}.{name}')
