"""A client of version 1 of the serial protocol."""
import binascii
import contextlib
import os
import select
import struct
import tty

PATIENCE = 120  # seconds; it only ends a hang
READ, WRITE = 1, 2


def crc(data: bytes) -> int:
    """0 for a whole frame that is sound."""
    return binascii.crc_hqx(data, 0xffff)


def words_of(reply: bytes) -> list[int]:
    return [word for word, in struct.iter_unpack('>H', reply[7:-2])]


class SerialLine(contextlib.AbstractContextManager['SerialLine']):
    def __init__(self, path: str) -> None:
        self.port = os.open(path, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.port)

    def __exit__(self, *_: object) -> None:
        os.close(self.port)

    def send(self, data: bytes) -> None:
        os.write(self.port, data)

    def ask(self, request: bytes) -> bytes:
        """Gives the reply, which must repeat the request's fields and be sound."""
        self.send(request)
        size = 9 if request[1] == WRITE else 9 + 2 * int.from_bytes(request[5:7], 'big')
        reply = b''
        while len(reply) < size and select.select([self.port], [], [], PATIENCE)[0]:
            reply += os.read(self.port, size - len(reply))
        if len(reply) < size or reply[:7] != b'\x74' + request[1:7] or crc(reply) != 0:
            raise AssertionError(f'{request.hex(" ")} was answered with {reply.hex(" ")}')
        return reply

    def read(self, register: int) -> int:
        request = struct.pack('>BBBHH', 0x67, READ, 0, register, 1)
        return words_of(self.ask(request + struct.pack('>H', crc(request))))[0]
