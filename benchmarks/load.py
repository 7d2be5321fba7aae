"""Fifty signed-in users read and edit for a minute, while a heavy tree is analysed throughout.

python -m benchmarks.load [--users 50] [--seconds 60] [--web-processes 1] [--worker-apart]

Teams of five share a project with a tree of 200 nodes, a worksheet of 50 rows and a panel. Each
user thinks for 2 to 8 s between actions, of which one in four is an edit. As in a browser, an open
workspace fetches its figures, listens for changes, and redraws after each edit by the team. The
peer is one user doing the same on the idle server. With two web processes the users are dealt
between them, as a proxy would do. The worker runs within the first, unless it is set apart.
"""

import argparse
import asyncio
import html
import itertools
import json
import random
import re
import statistics
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

from app.store.embedded import embedded_server
from app.web.visits import COOKIE, csrf_token
from benchmarks.editing import tree
from tests.builders import hopeless
from tests.conftest import Site

TEAM, NODES, ROWS = 5, 200, 50
THINKING = (2, 8)
GOAL = 0.3
PEER_ROUNDS = 5
# How often each action is taken, of 20.
ACTIONS = {
    "workspace": 3,
    "select a node": 4,
    "edit a node": 4,
    "edit a cell": 1,
    "projects": 1,
    "project": 1,
    "events": 1,
    "results": 2,
    "history": 1,
    "worksheet": 1,
    "panel": 1,
}
# The other requests are for figures and charts, which a page that is already shown takes in.
PAGES = {*ACTIONS, "redraw"}


class Team:
    def __init__(self, site, size):
        self.people = [site.person(f"User {number}") for number in range(size)]
        api, data = self.people[0].api, tree(NODES)
        project_id = api.project()
        for person in self.people[1:]:
            api.admit(project_id, person.api, "editor")
        project, model_id = f"/projects/{project_id}", api.model(data, project_id)
        self.events = [node["id"] for node in data["nodes"] if node["kind"] == "event"]
        rows = [
            {"cause": f"Cause {n}", "severity": 1 + n % 10, "occurrence": 3, "detection": 1 + n % 7}
            for n in range(ROWS)
        ]
        sheet = api.made(f"{project}/worksheets", {"name": "FMEA", "rows": rows})["id"]
        self.model, self.worksheet = f"/models/{model_id}", f"/worksheets/{sheet}"
        self.rows = [row["key"] for row in api.get(f"{self.worksheet}/results").json()["rows"]]
        self.pages = {
            "projects": "/",
            "project": project,
            **{tab: f"{self.model}/{tab}" for tab in ("events", "results", "history")},
            "worksheet": self.worksheet,
            "panel": self._panel(api, project, model_id),
        }

    def _panel(self, api, project, model_id):
        asked = dict.fromkeys(self.events[:20], "term")
        terms = {"name": "Panel", "model_id": model_id, "questions": asked}
        home = f"/panels/{api.made(f'{project}/panels', terms)['id']}"
        sheets = {
            "experts": "expert,weight\nA,3\nB,2\nC,1",
            "ratings": "event,A,B,C" + "".join(f"\n{name},L,M,VL" for name in asked),
        }
        for subject, cells in sheets.items():
            api.post(f"{home}/{subject}/imports", data={"text": cells}).raise_for_status()
        return f"{home}/results"


class Tally:
    def __init__(self):
        self.times, self.errors = defaultdict(list), Counter()

    @property
    def pages(self):
        return [t for name, times in self.times.items() if name in PAGES for t in times]


class User:
    """Each edits nodes and rows of their own, so that any refusal is an error."""

    def __init__(self, url, team, place, tally):
        self.team, self.tally, self.revision, self.stream = team, tally, 1, None
        self.events, self.rows = team.events[place::TEAM], team.rows[place::TEAM]
        self.random, session = random.Random(), team.people[place].session
        self.client = httpx.AsyncClient(
            base_url=url,
            cookies={COOKIE: session},
            headers={"X-CSRF-Token": csrf_token(session)},
            timeout=httpx.Timeout(30),
            trust_env=False,
            verify=False,
        )

    async def request(self, name, address, body=None):
        started = time.perf_counter()
        try:
            reply = await self.client.request("GET" if body is None else "POST", address, json=body)
            reply.raise_for_status()
        except httpx.HTTPError as error:
            status = getattr(getattr(error, "response", None), "status_code", type(error).__name__)
            self.tally.errors[f"{name}: {status}"] += 1
            return None
        self.tally.times[name].append(time.perf_counter() - started)
        return reply

    async def act(self, action):
        team, node = self.team, self.random.choice(self.events)
        if action in team.pages:
            self.leave_workspace()
            reply = await self.request(action, team.pages[action])
            if reply and action == "results":
                await self.finish_results(reply)
        elif action == "edit a cell":
            self.leave_workspace()
            cell = {"key": self.random.choice(self.rows), "field": "effect", "text": "Stops"}
            await self.request(action, f"{team.worksheet}/cells", {"cells": [cell | {"seen": ""}]})
        elif action == "workspace" or self.stream is None:
            self.leave_workspace()
            await self.request("workspace", team.model)
            self.stream = asyncio.create_task(self.follow_changes())
        if action == "select a node":
            await self.request(action, f"{team.model}/panel?node={node}")
        elif action == "edit a node":
            changes = {"probability": self.random.uniform(1e-4, 1e-2)}
            edits = [{"op": "update_node", "id": node, "changes": changes}]
            body = {"base_revision": self.revision, "edits": edits}
            if reply := await self.request(action, f"{team.model}/edits", body):
                self.revision = max(self.revision, reply.json()["revision"])

    async def finish_results(self, reply):
        """As the page does: ask again while it shows progress, and then fetch two charts."""
        while reply and (again := re.search(r'id="answer"[^>]* hx-get="([^"]+)"', reply.text)):
            await asyncio.sleep(0.2)
            reply = await self.request("results", html.unescape(again[1]))
        charts = re.findall(r'<figure[^>]* hx-get="([^"]+)"', reply.text if reply else "")
        await asyncio.gather(*(self.request("chart", html.unescape(one)) for one in charts))

    async def follow_changes(self):
        home, shown = self.team.model, None
        try:
            async with self.client.stream("GET", f"{home}/changes", timeout=None) as stream:
                stream.raise_for_status()
                async for line in stream.aiter_lines():
                    if not line.startswith("data:"):
                        continue
                    latest = json.loads(line[5:])["revision"]["number"]
                    parts = [self.fetch_figures()]
                    parts += [self.request("redraw", f"{home}/view", {})] if shown else []
                    shown, self.revision = latest, max(self.revision, latest)
                    await asyncio.gather(*parts)
        except httpx.HTTPError as error:
            self.tally.errors[f"changes: {type(error).__name__}"] += 1

    async def fetch_figures(self):
        """As the page does: the gates' figures come with the headline, unless they take longer."""
        home, figures = self.team.model, {"finished": False}
        while not figures["finished"]:
            if not (reply := await self.request("headline", f"{home}/headline?gates=true")):
                return
            figures = reply.json()
        figures = figures.get("gates", {"finished": False})
        while not figures["finished"]:
            if not (reply := await self.request("probabilities", f"{home}/probabilities")):
                return
            figures = reply.json()

    def leave_workspace(self):
        if self.stream:
            self.stream.cancel()
        self.stream = None

    async def work(self, seed, seconds):
        self.random.seed(seed)
        end = time.monotonic() + seconds
        await asyncio.sleep(self.random.uniform(0, statistics.mean(THINKING)))
        while time.monotonic() < end:
            await self.act(self.random.choices(list(ACTIONS), list(ACTIONS.values()))[0])
            await asyncio.sleep(min(self.random.uniform(*THINKING), end - time.monotonic()))
        self.leave_workspace()


async def alone(url, team, rounds):
    user = User(url, team, 0, Tally())
    for action in list(ACTIONS) * rounds:
        await user.act(action)
        await asyncio.sleep(0.25)
    user.leave_workspace()
    return user.tally


async def keep_analysing(api):
    """One tree after another that is too large for an exact result."""
    for seed in itertools.count():
        model_id = await asyncio.to_thread(api.model, hopeless(seed))
        job = await asyncio.to_thread(api.start, model_id)
        try:
            while (await asyncio.to_thread(api.get, job)).status_code == 202:
                await asyncio.sleep(1)
        finally:
            api.delete(job)


async def crowd(site, servers, teams, seconds):
    tally = Tally()
    urls = itertools.cycle(server.url for server in servers)
    users = [User(next(urls), team, at, tally) for team in teams for at in range(len(team.people))]
    heavy = asyncio.create_task(keep_analysing(site.person("Analyst").api))
    await asyncio.sleep(3)
    await asyncio.gather(*(user.work(seed, seconds) for seed, user in enumerate(users)))
    heavy.cancel()
    with suppress(asyncio.CancelledError):
        await heavy
    return tally


def processor_time(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def percentile(times, share):
    return 1000 * sorted(times)[int(share * (len(times) - 1) + 0.5)] if times else float("nan")


def report(loaded, peer, processor_seconds):
    print(f"{'ms':15} {'count':>6} {'50 %':>6} {'95 %':>6} {'99 %':>6} {'alone':>6} {'ratio':>6}")
    rows = [(name, times, peer.times[name]) for name, times in sorted(loaded.times.items())]
    for name, times, own in [*rows, ("all pages", loaded.pages, peer.pages)]:
        median, *tail = (percentile(times, share) for share in (0.5, 0.95, 0.99))
        figures = " ".join(f"{each:6.0f}" for each in (median, *tail, percentile(own, 0.5)))
        print(f"{name:15} {len(times):6} {figures} {median / percentile(own, 0.5):6.1f}")
    everything = [seconds for times in loaded.times.values() for seconds in times]
    for name, times in (("Pages", loaded.pages), ("With their figures and charts", everything)):
        quick = sum(seconds < GOAL for seconds in times) / len(times)
        print(f"{name}, under {GOAL * 1000:.0f} ms: {quick:.1%}")
    requests = len(everything)
    print(f"Processor time of the web processes: {1000 * processor_seconds / requests:.1f} ms each")
    print(f"Errors in {requests} requests: {dict(loaded.errors + peer.errors) or 'none'}")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--users", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--web-processes", type=int, choices=(1, 2), default=1)
    parser.add_argument("--worker-apart", action="store_true")
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_server(Path(folder)) as url,
        Site(Path(folder), url.render_as_string(), {}) as site,
    ):
        if given.worker_apart:
            site.server = site.enter_context(site.installation.serve("--no-worker"))
            site.enter_context(site.installation.worker())
        teams = [Team(site, min(TEAM, given.users - at)) for at in range(0, given.users, TEAM)]
        servers = [site.server] if given.web_processes == 1 else [site.server, site.second_server]
        processes, spare = [psutil.Process(server.process.pid) for server in servers], Team(site, 1)
        # The first round compiles the templates and warms the worker.
        for server in servers:
            asyncio.run(alone(server.url, spare, 1))
        peer = asyncio.run(alone(site.url, spare, PEER_ROUNDS))
        print(f"{given.users} users for {given.seconds:g} s", flush=True)
        before = processor_time(processes)
        loaded = asyncio.run(crowd(site, servers, teams, given.seconds))
        report(loaded, peer, processor_time(processes) - before)
    raise SystemExit(bool(loaded.errors + peer.errors))


if __name__ == "__main__":
    main()
