"""Downloading an open-access WFDB or EDF record from PhysioNet into a cache."""

import http.client
import re
import shutil
import ssl
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path, PurePosixPath
from urllib.parse import quote

import certifi

from cardiosift.errors import RecordingError, SettingError
from cardiosift.io.annotations import ANNOTATION_ENDINGS
from cardiosift.io.paths import EDF_ENDINGS, FORMAT_BY_ENDING, recording_files
from cardiosift.io.wfdb.header import read_header
from cardiosift.progress import Progress, no_progress, part_of, step_of
from cardiosift.user_folders import user_folder
from cardiosift.writing import staging_folder

PHYSIONET_URL = "https://physionet.org"
CACHE_FOLDER = "physionet-v1"
TIMEOUT_S = 20
CHUNK_BYTES = 2**16
MAX_LISTING_BYTES = 2**24
MAX_LISTED_ANNOTATORS = 32
_VERSION = re.compile(r"\d+(\.\d+)+")
_SAFE_PATH = re.compile(r"\w[\w.+-]*(/\w[\w.+-]*)*", re.ASCII)


class NotOnServer(RecordingError):
    """The server has no such file."""


def download_record(
    database: str, record: str, *, server: str = PHYSIONET_URL, progress: Progress = no_progress
) -> Path:
    """Return the main file of a record, fetched with its annotations unless the cache has it already.

    `database` is a short name such as `mitdb`, for its latest version, or `mitdb/1.0.0`. The record's
    folder may follow it, as in `challenge-2013/set-a`, or go before the record.
    """
    name, *rest = _checked(database, "database").split("/")
    database = f"{name}/{rest.pop(0)}" if rest and _VERSION.fullmatch(rest[0]) else name
    record = "/".join([*rest, _checked(record, "record").removesuffix(".hea")])
    main_name = record if record.lower().endswith(EDF_ENDINGS) else f"{record}.hea"
    folder = user_folder("cache") / CACHE_FOLDER / database.replace("/", "@")
    if _is_whole(folder / main_name):
        return folder / main_name
    progress(0.0)
    base = _files_url(server, database)
    try:
        with staging_folder(folder) as staging:
            try:
                _fetch_record(base, PurePosixPath(main_name), staging, progress)
            except NotOnServer as error:
                raise RecordingError(
                    f"The record {record} of {database} cannot be fetched: {error}"
                ) from error
            # The main file goes last: once it is there, so is everything else.
            for path in sorted(staging.rglob("*"), key=lambda path: path.name == Path(main_name).name):
                if path.is_file():
                    target = (folder / main_name).parent / path.relative_to(staging)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    path.replace(target)
    except OSError as error:
        raise RecordingError(
            f"The download cannot be saved in {folder}: {error.strerror or error}."
        ) from error
    progress(1.0)
    return folder / main_name


def _checked(name: str, what: str) -> str:
    name = name.strip().strip("/")
    if not _SAFE_PATH.fullmatch(name):
        example = "mitdb" if what == "database" else "100"
        raise SettingError(
            f"{name!r} is not the name of a {what}; give it as in its address, such as {example}."
        )
    return name


def _is_whole(path: Path) -> bool:
    with suppress(RecordingError):
        return path.is_file() and all(part.is_file() for part in recording_files(path))
    return False


def _files_url(server: str, database: str) -> str:
    if "/" not in database:
        # A database's page redirects to that of its latest version.
        try:
            with _opened(f"{server}/content/{database}/") as response:
                version = re.search(rf"/{re.escape(database)}/(\d[\w.]*)/?$", response.url)
        except NotOnServer:
            raise RecordingError(f"PhysioNet has no database called {database!r}.") from None
        if version is None:
            raise RecordingError(f"The version of {database} is unknown; give it, as in {database}/1.0.0.")
        database = f"{database}/{version[1]}"
    return f"{server}/files/{database}"


def _fetch_record(base: str, main: PurePosixPath, staging: Path, progress: Progress) -> None:
    def fetch(name: str, share: Progress) -> Path:
        _fetch(f"{base}/{quote(str(main.parent / name))}", staging / name, share)
        return staging / name

    if main.suffix != ".hea":
        fetch(main.name, part_of(progress, 0.0, 0.95))
    else:
        headers = [read_header(fetch(main.name, part_of(progress, 0.0, 0.01)))]
        segments = _relative(headers[0].segment_headers(), staging)
        for done, name in enumerate(segments):
            share = step_of(part_of(progress, 0.01, 0.05), done, len(segments))
            headers.append(read_header(fetch(name, share)))
        names = _relative([path for header in headers for path in header.signal_files()], staging)
        for done, name in enumerate(names):
            fetch(name, step_of(part_of(progress, 0.05, 0.95), done, len(names)))
    stem = main.name.removesuffix(".hea")
    for annotator in _annotators(base, main.with_name(stem)):
        with suppress(NotOnServer):
            if not (staging / f"{stem}.{annotator}").exists():
                fetch(f"{stem}.{annotator}", lambda _: progress(0.96))


def _relative(paths: list[Path], folder: Path) -> list[str]:
    return list(dict.fromkeys(path.relative_to(folder).as_posix() for path in paths))


def _annotators(base: str, record: PurePosixPath) -> list[str]:
    """Return the endings that a record's annotation files may have.

    They are in the ANNOTATORS files of its folder and those above. Those seldom cover a subfolder, so there,
    or without any, the folder's index is consulted, and failing that the usual endings are tried.
    """
    folders = [f"{base}/{folder}".removesuffix("/.") for folder in record.parents]
    listings = "\n".join(_listing(f"{folder}/ANNOTATORS") for folder in folders)
    endings = re.findall(r"^([\w-]+)(?:\s|$)", listings, re.MULTILINE | re.ASCII)
    if not endings or len(folders) > 1:
        shown = re.findall(rf'href="{re.escape(record.name)}\.(\w+)"', _listing(f"{folders[0]}/"), re.ASCII)
        endings += shown[:MAX_LISTED_ANNOTATORS] or [ending[1:] for ending in ANNOTATION_ENDINGS]
    is_other = {ending[1:] for ending in FORMAT_BY_ENDING}
    return [ending for ending in dict.fromkeys(endings) if ending not in is_other]


def _listing(url: str) -> str:
    with suppress(NotOnServer), _opened(url) as response:
        return _read(response, MAX_LISTING_BYTES).decode("utf-8", "replace")
    return ""


def _fetch(url: str, target: Path, progress: Progress) -> None:
    progress(0.0)
    target.parent.mkdir(parents=True, exist_ok=True)
    with _opened(url) as response, target.open("wb") as file:
        size = response.length or 0
        if size > shutil.disk_usage(target.parent).free:
            raise RecordingError(f"{target.name} takes {size / 1e6:,.0f} MB, more than the disk has free.")
        while chunk := _read(response, CHUNK_BYTES):
            file.write(chunk)
            progress(file.tell() / size if size else 0.0)
        if file.tell() < size:
            raise RecordingError(f"The download of {target.name} broke off; try again.")


def _read(response: http.client.HTTPResponse, count: int) -> bytes:
    try:
        return response.read(count)
    except (OSError, http.client.HTTPException) as error:
        raise RecordingError(f"The download of {response.url} broke off; try again.") from error


@cache
def _trusted_roots() -> ssl.SSLContext:
    """The system's certificates and Mozilla's, since python.org's Python for macOS comes without any."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


@contextmanager
def _opened(url: str) -> Iterator[http.client.HTTPResponse]:
    try:
        response = urllib.request.urlopen(url, timeout=TIMEOUT_S, context=_trusted_roots())
    except urllib.error.HTTPError as error:
        error.close()
        # A server may forbid the index of a folder whose files are open.
        if error.code == http.HTTPStatus.NOT_FOUND or (
            error.code == 403 and "/files/" in url and url[-1] == "/"
        ):
            raise NotOnServer(f"there is no {url}.") from error
        if error.code in (http.HTTPStatus.UNAUTHORIZED, http.HTTPStatus.FORBIDDEN):
            raise RecordingError(f"{url} needs a PhysioNet account; download it in a browser.") from error
        raise RecordingError(
            f"{url} cannot be fetched: the server answers {error.code} {error.reason}."
        ) from error
    except (OSError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, ssl.SSLCertVerificationError):
            raise RecordingError(
                "PhysioNet's certificate cannot be verified. Check the computer's date and its certificates "
                "(on a Mac, run Install Certificates.command in Python's folder), or download in a browser."
            ) from error
        raise RecordingError(f"PhysioNet cannot be reached: {reason}.") from error
    with response:
        yield response
