"""The editor's web server. It listens on loopback alone, and every address starts with a secret token."""

import logging
import secrets
import threading
import webbrowser
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, g, jsonify, request, send_file, send_from_directory
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException
from werkzeug.serving import make_server

import fea.report
from fea.editor.case_file import revision_of
from fea.editor.changes import Change
from fea.editor.editing import Editing
from fea.editor.forms import PLACED, Node
from fea.errors import InputError
from fea.report.page import render
from fea.runtime.messages import explain

LOOPBACK = "127.0.0.1"
_SHARED = Path(fea.report.__file__).with_name("templates")
_POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'"


def serve(editing: Editing, port: int, announce: Callable[[str], None], *, opens_browser: bool) -> None:
    """Serve the page until Ctrl-C. `announce` gets its address. Port 0 takes any that is free."""
    token = secrets.token_urlsafe(24)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # it would print each request, with the token
    try:
        server = make_server(LOOPBACK, port, application(editing, token), threaded=True)
    except SystemExit:  # the library has printed the cause
        raise InputError(f"Cannot listen on port {port}. Choose another, or leave out --port.") from None
    announce(address := f"http://{LOOPBACK}:{server.port}/{token}/")
    if opens_browser:  # some browsers keep the caller waiting
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    server.serve_forever()


def application(editing: Editing, token: str) -> Flask:
    """The page and its requests. They are answered one at a time."""
    app, turn = Flask(__name__, static_folder=None), threading.Lock()
    app.config.update(TRUSTED_HOSTS=[LOOPBACK, "localhost"], MAX_CONTENT_LENGTH=1_000_000)

    @app.url_value_preprocessor
    def check_token(_: str | None, values: dict[str, Any] | None) -> None:
        if values is not None and not secrets.compare_digest(values.pop("token").encode(), token.encode()):
            abort(403, "This is not the editor's address. Open the one that `fea edit` has printed.")
        g.has_turn = turn.acquire()

    @app.teardown_request
    def end_turn(_: BaseException | None) -> None:
        if g.pop("has_turn", False):
            turn.release()

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update({"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"})
        response.headers["X-Content-Type-Options"] = "nosniff"
        if request.endpoint != "report":  # it has a policy of its own
            response.headers["Content-Security-Policy"] = _POLICY
        return response

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            return Response(error.description, error.code, mimetype="text/plain")
        code = 400 if isinstance(error, ValidationError) else 409 if isinstance(error, InputError) else 500
        return Response(str(error) if code == 400 else explain(error), code, mimetype="text/plain")

    @app.get("/<token>/")
    def page() -> str:
        """The frame, which asks for all the rest."""
        return render("editor.html", __package__, name=editing.file.path.name, kinds=PLACED)

    @app.get("/<token>/<any(static, shared):folder>/<name>")
    def asset(folder: str, name: str) -> Response:
        """A script or a style sheet. Its type is stated, since Windows' registry may name a wrong one."""
        kind = {".js": "text/javascript", ".css": "text/css"}.get(Path(name).suffix) or abort(404)
        return send_from_directory(_SHARED if folder == "shared" else "static", name, mimetype=kind)

    @app.get("/<token>/state")
    def state() -> Response:
        """The run's progress, and unless the page knows this revision, the form and the marks."""
        editing.refresh()
        return jsonify(_state(editing, request.args.get("known")))

    @app.get("/<token>/part")
    def part() -> Response:
        """The part's faces, or null."""
        return jsonify(editing.part and editing.review and editing.part.packed(editing.review.units))

    @app.post("/<token>/change")
    def change() -> Response:
        """Save a change."""
        editing.apply(Change.model_validate(request.get_json()))
        return state()

    @app.post("/<token>/run")
    def run() -> Response:
        """Start a run."""
        editing.start()
        return state()

    @app.post("/<token>/stop")
    def stop() -> Response:
        """Stop the run."""
        if editing.run:
            editing.run.stop()
        return state()

    @app.get("/<token>/result")
    def result() -> Response:
        """The result's part of the page."""
        return jsonify(render("result.html", __package__, **editing.outcome.context()))

    @app.get("/<token>/spot/<int:number>")
    def spot(number: int) -> Response:
        """The camera for a row of the table of spots."""
        return jsonify(editing.outcome.close_up(number))

    @app.get("/<token>/report")
    def report() -> Response:
        """report.html."""
        return send_file(editing.outcome.report(), "text/html")

    return app


def _state(editing: Editing, known: str | None) -> dict[str, Any]:
    run, review = editing.run, editing.review
    found: dict[str, Any] = {
        "revision": revision_of(editing.revision, editing.fault),
        "part": editing.part_revision,
        "can_undo": bool(review) and editing.file.can_undo(editing.text),
        "run": run
        and {
            "id": run.started,
            "status": run.status,
            "message": run.message,
            "is_stale": run.revision != editing.revision,
        },
    }
    if known != found["revision"]:
        marks = review.marks if review else []
        form = review.form if review else Node((), "", errors=[editing.fault])
        found["marks"] = [asdict(mark) for mark in marks]
        found["form"] = render(
            "form.html", __package__, form=form, placed=PLACED, marked=[mark.route for mark in marks]
        )
    return found
