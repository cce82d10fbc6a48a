"""The flags that name a set of sites: A,B,C or @FILE or COLUMN=VALUE."""

from collections.abc import Hashable, Iterable

from mlst_exact.formats.tables.names import VERTEX
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.geography import squashed
from mlst_exact.problem.network import Network
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.roles import sites_where
from mlst_exact.problem.summary import nearest
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.stored.paths import Named
from mlst_exact.stored.result_file import read_result

SITES = "A,B|@FILE|COLUMN=VALUE"
HEADINGS = ("relay", "gateway", "candidate", "existing", "serve", "client", "terminal")


def files_among(**flags: Iterable[str]) -> list[Named]:
    """So that no output overwrites one."""
    return [
        (f"--{name.replace('_', '-')}", given[1:])
        for name, lists in flags.items()
        for given in lists
        if given.startswith("@")
    ]


def _listed_in(path: str, network: Network) -> list[Hashable]:
    """A stored plan's relays, or one name a line, or one line of names."""
    source = Source.load(path)
    if source.text.lstrip().startswith("{"):
        stored = read_result(path)
        if isinstance(stored, TradeOff):
            raise source.error("it has the plans of a trade-off; put one line in a file of its own")
        labels = stored.relays if isinstance(stored, Plan) else stored.backbone
        return list(map(network.label_written_as, labels))

    def known(text: str) -> Hashable | None:
        forms = map(
            network.label_written_as, (text, text.strip(",;\t").strip('"').replace('""', '"'))
        )
        return next((label for label in forms if label in network.index), None)

    lines = [(line, text.strip()) for line, text in enumerate(source.text.split("\n"), 1)]
    lines = [(line, text) for line, text in lines if known(text) is not None or text[:1] not in "#"]
    heading = squashed(lines[0][1]).removesuffix("s") if lines else ""
    if (
        heading
        and (heading in HEADINGS or VERTEX.fullmatch(heading))
        and known(lines[0][1]) is None
    ):
        del lines[0]
    if not lines:
        raise source.error("it names no site")
    if len(lines) == 1 and known(lines[0][1]) is None:
        line, text = lines[0]
        lines = [(line, part.strip()) for part in text.split("," if "," in text else None)]
    for line, text in lines:
        if known(text) is None:
            is_table = any(mark in text for mark in ",;\t")
            way_on = "; give one name a line, or a table to --sites and then COLUMN=VALUE"
            advice = way_on if is_table else nearest(text, network.labels)
            raise source.error(f"{text!r} is not a site{advice}", line)
    return [known(text) for _, text in lines]


def named_vertices(lists: Iterable[str], network: Network) -> list[Hashable]:
    """A site's own name wins over any other reading."""
    labels: list[Hashable] = []
    for given in lists:
        parts = [network.label_written_as(part.strip()) for part in given.split(",") if given]
        if network.label_written_as(given) in network.index:
            labels.append(network.label_written_as(given))
        elif all(part in network.index for part in parts):
            labels += parts
        elif given.startswith("@"):
            labels += _listed_in(given[1:], network)
        else:
            labels += sites_where(network, given) if "=" in given else parts
    return labels
