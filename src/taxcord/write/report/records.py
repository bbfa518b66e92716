"""What `curate` knows of each record, as the page's script reads it. `page/records.js` is the other
end."""

from collections import defaultdict
from collections.abc import Sequence

from taxcord.repair.change import lowest_name
from taxcord.write.report.findings import RecordFindings


def records_data(found: RecordFindings, drawn: Sequence[str]) -> dict[str, object]:
    """Records are numbered afresh: first the `drawn` leaves, whose names the page has already."""
    places = {name: place for place, name in enumerate(drawn)}
    order = sorted(
        range(len(found.facts)), key=lambda n: places.get(found.facts[n].name, len(drawn))
    )
    facts = [found.facts[record] for record in order]
    numbers = {record: number for number, record in enumerate(order)}
    by_sequence = defaultdict(list)
    for number, one in enumerate(facts):
        by_sequence[one.sequence].append(number)
    return {
        "unit": "residue" if found.is_protein else "base",
        "otherNames": [one.name for one in facts[len(drawn) :]],
        "lengths": [len(one.sequence) for one in facts],
        "offTree": [number for number, one in enumerate(facts) if not one.is_on_tree],
        "flags": {number: one.flags for number, one in enumerate(facts) if one.flags},
        "doubts": {
            number: [call.confidence, lowest_name(call.change.proposed)]
            for number, one in enumerate(facts)
            if (call := one.call)
        },
        "alike": [group for sequence, group in by_sequence.items() if sequence and len(group) > 1],
        "shared": [
            [vars(one) | {"records": [numbers[record] for record in one.records]} for one in group]
            for group in found.sharers
        ],
    }
