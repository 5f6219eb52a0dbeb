"""What the catalogue proves, and how it stands to the published and the reference fronts."""

from common import CRITERIA, covered, known_fronts, markdown, paper_instances, published_fronts

from tidyroute import study


def main() -> None:
    entries = {(entry.instance, entry.criterion): entry for entry in study.catalogue()}
    fronts = {key: [tuple(point[:2]) for point in entry.points] for key, entry in entries.items()}
    proven = [key for key, entry in entries.items() if entry.status == "proven"]

    def cell(key: tuple[str, str]) -> str:
        entry, points = entries[key], len(fronts[key])
        if key in proven:
            return f"**{points}** ({entry.seconds:.0f} s)"
        return str(points) if entry.gap is None else f"{points} (gap {entry.gap:.1%})"

    print(markdown(["instance", *CRITERIA], [[n, *(cell((n, c)) for c in CRITERIA)] for n in paper_instances()]))
    print(f"proven: {len(proven)} of {len(entries)} fronts, with {sum(len(fronts[key]) for key in proven)} points")
    print({criterion: sum(key[1] == criterion for key in proven) for criterion in CRITERIA})
    for source, theirs in (("published", published_fronts()), ("reference", known_fronts())):
        for scope, keys in (("proven", proven), ("all", entries)):
            pairs = [(fronts[key], point) for key in keys for point in theirs.get(key, [])]
            matched = [(ours, point) for ours, point in pairs if covered(ours, [point])]
            equalled = sum(covered([point], ours) > 0 for ours, point in matched)
            beaten = len(matched) - equalled
            print(f"{scope} fronts: of {len(pairs)} {source} points, {equalled} equalled and {beaten} beaten")


if __name__ == "__main__":
    main()
