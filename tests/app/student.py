"""A student without a browser, who sends a server the messages that a page would."""

import json
import re
import uuid

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE = 900


class Student:
    """Open a page, and follow the state of its panels."""

    def __init__(self, address, token):
        self.address, self.headers = address, {"Authorization": f"token {token}"}
        self.session, self.models = uuid.uuid4().hex, {}

    async def open(self, notebook):
        """Load the page, connect to its kernel, and ask for its widgets."""
        client = AsyncHTTPClient(force_instance=True)
        url = f"{self.address}/voila/render/{notebook}"
        page = await client.fetch(url, headers=self.headers, request_timeout=_PATIENCE)
        assert b"There was an error when executing" not in page.body
        self.kernel = re.search(rb'"kernelId": "([\w-]+)"', page.body)[1].decode()
        url = f"ws{self.address[4:]}/api/kernels/{self.kernel}/channels?session_id={self.session}"
        request = HTTPRequest(url, headers=self.headers, request_timeout=_PATIENCE)
        self.socket = await websocket_connect(request, max_message_size=2**28)
        control = {"comm_id": uuid.uuid4().hex, "target_name": "jupyter.widget.control", "data": {}}
        await self.send("comm_open", control, {"version": "1.0.0"})
        await self.send("comm_msg", {**control, "data": {"method": "request_states"}})
        while (data := await self._receive()).get("method") != "update_states":
            pass
        self.models = {comm: model["state"] for comm, model in data["states"].items()}

    @property
    def states(self):
        return [model["state"] for model in self.models.values() if "progress" in model]

    async def show(self):
        """Tell each panel and form that it is on the page."""
        for comm, model in list(self.models.items()):
            if "progress" in model or "described" in model:
                data = {"method": "custom", "content": {"action": "appear"}}
                await self.send("comm_msg", {"comm_id": comm, "data": data})

    async def until(self, condition):
        while not condition(self.states):
            await self._receive()

    async def send(self, kind, content, metadata=None):
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": self.session}
        message = {"header": {**header, "version": "5.3"}, "content": content, "channel": "shell"}
        await self.socket.write_message(
            json.dumps({**message, "parent_header": {}, "metadata": metadata or {}})
        )

    async def _receive(self):
        raw = await self.socket.read_message()
        assert raw is not None, "the kernel was lost"
        if isinstance(raw, bytes):  # a count, then offsets, then the JSON, then the buffers
            count, start, end = (int.from_bytes(raw[i : i + 4]) for i in (0, 4, 8))
            raw = raw[start:end] if count > 1 else raw[start:]
        content = json.loads(raw)["content"]
        data = content.get("data", {})
        if data.get("method") == "update":
            self.models.setdefault(content["comm_id"], {}).update(data["state"])
        return data
