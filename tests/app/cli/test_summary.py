import json
import re

from tidyroute import load

TOWN = "--capacity", 120, "--depot", "Warehouse"


def test_the_summary_of_a_stop_list_is_plain_unless_asked(command, town):
    flags = "solve", town, *TOWN, "--method", "nsga2", "--generations", 1, "--out", "out"
    plain = command(*flags).stdout
    assert plain.startswith("Recommended: plan") and " km" in plain and not re.search("mssc|knee", plain)
    assert "mssc" in command(*flags, "--technical").stdout


def test_summary_page_and_export_name_one_plan(command, tmp_path):
    printed = command("solve", "lesson-n11-k3", "--criterion", "msc", "--out", ".").stdout
    front = load(tmp_path)
    page = json.loads((tmp_path / "front.html").read_text().split('type="application/json">')[1].split("</script>")[0])
    assert front.recommended is front.tidiest_within(0.02) is not front.knee
    number = front.plans.index(front.recommended) + 1
    assert f"Recommended: plan {number}" in printed and page["first"] == number - 1
    assert f"Wrote plan {number} " in command("export", ".").stdout
    assert f"Wrote plan {front.plans.index(front.knee) + 1} " in command("export", ".", "--plan", "knee").stdout


def test_a_single_stop_is_named_in_the_singular(command, tmp_path):
    (tmp_path / "one.csv").write_text("name,x,y,demand\nDepot,0,0,0\nBaker,3,4,1\n")
    flags = "solve", tmp_path / "one.csv", "--capacity", 5, "--depot", "Depot", "--out", "out"
    assert "one: 1 stop, 1 vehicle," in command(*flags, "--method", "nsga2", "--generations", 0).stdout
