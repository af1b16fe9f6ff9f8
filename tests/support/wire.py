"""A bare client on the server's own pipes, for what a well-behaved one would never send or do."""

import json
import subprocess
import time

import psutil

from editor import PATIENCE, SERVER


def at(line, character, uri="untitled:a"):
    """The parameters of a request about a place, whether it wants a position or a range."""
    place = {"line": line, "character": character}
    return {
        "textDocument": {"uri": uri},
        "position": place,
        "range": {"start": place, "end": place},
    }


class Wire:
    """`initialize` holds more parameters for that request, or is False to leave it unsent."""

    def __init__(
        self,
        command=SERVER,
        process_id=None,
        capabilities=None,
        options=None,
        initialize=None,
        **popen,
    ):
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **popen
        )
        self.notifications = []
        self.replies = {}
        self._ids = 0
        if initialize is False:
            return
        params = {
            "processId": process_id,
            "capabilities": capabilities or {},
            "initializationOptions": options,
            **(initialize or {}),
        }
        self.capabilities = self.request("initialize", params)["result"]["capabilities"]
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def send(self, body):
        body = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method, params):
        self.send({"method": method, "params": params})

    def receive(self):
        header = self.process.stdout.readline()
        assert header.startswith(b"Content-Length: "), header
        while self.process.stdout.readline().strip():
            pass
        message = json.loads(self.process.stdout.read(int(header.split()[1])))
        if "method" in message:
            self.notifications.append(message)
        else:
            self.replies[message["id"]] = message
        return message

    def begin(self, method, params):
        self._ids += 1
        self.send({"id": self._ids, "method": method, "params": params})
        return self._ids

    def reply(self, number):
        while number not in self.replies:
            self.receive()
        return self.replies.pop(number)

    def request(self, method, params):
        return self.reply(self.begin(method, params))

    def await_message(self, method, wanted=lambda _: True):
        """A notification or a request from the server. Those before it are dropped."""
        while True:
            while self.notifications:
                message = self.notifications.pop(0)
                if message["method"] == method and wanted(message.get("params")):
                    return message
            self.receive()

    def await_notification(self, method, wanted=lambda _: True):
        return self.await_message(method, wanted)["params"]

    def open(self, text, uri="untitled:a"):
        item = {"uri": uri, "languageId": "ef", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def evaluate(self, uri="untitled:a", line=0):
        return self.request("ef/evaluate", at(line, 0, uri))["result"]

    def busy_worker(self):
        def found():
            children = psutil.Process(self.process.pid).children()
            return next(
                (each for each in children if is_alive(each) and each.cpu_times().user > 0.8), None
            )

        return wait_for(found)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(probe):
    deadline = time.monotonic() + PATIENCE
    while not (answer := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return answer
