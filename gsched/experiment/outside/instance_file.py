"""The file in which an outside solver gets its instance."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance
from gsched.core.schedule import Schedule
from gsched.core.system.notices import held_notices
from gsched.formats import Hints, read_file
from gsched.formats.benchmarks.writing import WRITERS
from gsched.formats.native.writing import native_content, native_text

NAMING_FIELDS = ("machines", "jobs", "operations")  # a layout of numbers may lose these, and nothing else


class InstanceFile(NamedTuple):
    file: str
    text: str
    as_read: Instance  # what the file holds: the instance, perhaps under other names

    def in_names_of(self, instance: Instance, schedule: Schedule) -> Schedule:
        if self.as_read is instance:
            return schedule
        jobs: dict[str | None, str] = dict(zip(self.as_read.job_names, instance.job_names, strict=True))
        machines = dict(zip(self.as_read.machines, instance.machines, strict=True))
        return [
            row._replace(job=jobs.get(row.job, row.job), machine=machines.get(row.machine, row.machine))
            for row in schedule
        ]


def export_instance(instance: Instance, format: str) -> InstanceFile:
    """Text is read back and compared, so whatever an instance can hold, nothing of it is lost unnoticed."""
    if format not in WRITERS:
        return InstanceFile("instance.json", native_text(instance, as_json=True), instance)
    writer, file = WRITERS[format], "instance.fjs" if format == "fjs" else "instance.txt"
    if instance.problem not in writer.problems:
        raise _refusal(instance, format, f"is for {writer.meaning}")
    try:
        text = writer.write(instance)
        with held_notices():
            (as_read,) = read_file(Path(file), Hints(problem=instance.problem, format=format), text.encode())
    except InputError:
        raise _refusal(instance, format, f"is for {writer.meaning}") from None
    names: dict[str, Any] = {
        each.name: getattr(instance, each.name) for each in fields(instance) if each.name in NAMING_FIELDS
    }
    if (renamed := replace(as_read, **names)).fingerprint() != instance.fingerprint():
        lost = _keys(native_content(instance)) - _keys(native_content(renamed)) - {"times", *instance.machines}
        raise _refusal(
            instance, format, f"would lose {abridged(sorted(lost), 8)}" if lost else f"is for {writer.meaning}"
        )
    return InstanceFile(file, text, as_read)


def _refusal(instance: Instance, format: str, cause: str) -> InputError:
    return InputError(
        f"the format {format} cannot hold {instance.name} ({instance.describe()}): it {cause}; leave out `format` "
        "to get JSON, or keep the solver off this instance with `only`"
    )


def _keys(content: Any) -> set[str]:
    if isinstance(content, dict):
        return {*content}.union(*(_keys(value) for key, value in content.items() if key in ("jobs", "operations")))
    return set().union(*map(_keys, content)) if isinstance(content, list) else set()
