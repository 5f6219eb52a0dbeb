// Choosing a plan. Users' text only ever reaches the page through textContent.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent), cheapest = data.plans[0], slider = byId("extra");
const extraCost = (plan) => (cheapest.cost ? 100 * (plan.cost / cheapest.cost - 1) : 0);
const timetables = new Timetables(data);
const maps = new Maps(data, timetables, [byId("chosen-map"), byId("cheapest-map")], byId("tip"), (id) => byId(id).checked);
const mark = drawChart(byId("chart"), data, extraCost, choose);
let chosen = 0;

function written(amount) {
  if (amount === null) return "–";
  const digits = Math.abs(amount) >= 1000 ? 0 : Math.abs(amount) >= 10 ? 1 : 3;
  return amount.toLocaleString("en", Math.abs(amount) >= 1e6 ? { notation: "compact", maximumSignificantDigits: 5 } : { maximumFractionDigits: digits });
}

function fill(table, headings, rows) {
  table.replaceChildren();
  for (const [index, cells] of [headings, ...rows].entries()) {
    const row = table.insertRow();
    for (const text of cells) row.appendChild(document.createElement(index ? "td" : "th")).textContent = text;
  }
}

function showFigures(plan) {
  const metric = (name) => (of) => of.metrics[name];
  const measures = [
    [data.costLabel, (of) => of.cost, "total routing cost"],
    [data.criterion, (of) => of.value, `${data.criterionTitle}: lower is tidier`],
    ["comp1 ↑", metric("comp1"), "how even the hops within routes are: higher is better"],
    ["comp2 ↓", metric("comp2"), "distance to the middle of the route: lower is better"],
    ["prox ↓", metric("prox"), "share of stops nearer to another route's centre: lower is better"],
    ["cross ↓", metric("cross"), "crossings between routes, as straight lines: lower is better"],
    ["overlap ↓", metric("overlap"), "share of stops inside another route's territory: lower is better"],
  ];
  fill(byId("figures"), ["", `plan ${chosen + 1}`, "cheapest", "change"], measures.map(([name, get]) => {
    const change = get(cheapest) ? 100 * (get(plan) / get(cheapest) - 1) : null;
    return [name, written(get(plan)), written(get(cheapest)), change === null ? "–" : `${change > 0 ? "+" : ""}${change.toFixed(1)}%`];
  }));
  measures.forEach(([, , meaning], index) => { byId("figures").rows[index + 1].title = meaning; });
}

function showLoads(plan) {
  const table = byId("loads"), named = (text) => (data.showsVehicles ? [text] : []);
  const shares = (of, index) => timetables.loads(of.routes[index]).map((load, kind) => {
    const capacity = timetables.vehicle(of, index).capacity[kind];
    return `${load} of ${capacity}${capacity ? ` (${Math.round(100 * load / capacity)}%)` : ""}`;
  });
  fill(table, ["route", ...named("vehicle"), "stops", ...data.loadNames, "in the cheapest plan"], plan.routes.map((route, index) => [
    index + 1, ...named(timetables.vehicle(plan, index).name), route.length, ...shares(plan, index),
    index < cheapest.routes.length ? shares(cheapest, index).join(", ") : "–",
  ]));
  plan.routes.forEach((_, index) => {
    const cell = table.rows[index + 1].cells[0], swatch = svgElement(cell, "svg", { width: 30, height: 8 });
    const look = { stroke: data.colours[index % data.colours.length], "stroke-dasharray": DASHES[index % DASHES.length].join(" ") };
    svgElement(swatch, "path", { d: "M0 4H30", "stroke-width": 3, ...look });
    cell.prepend(swatch);
  });
}

function showRoute(index) {
  const plan = data.plans[chosen], route = Math.min(Math.max(index, 0), plan.routes.length - 1);
  const { visits, departure, end } = timetables.of(plan, route), walk = timetables.walk(plan, route), timed = (cells) => (data.times ? cells() : []);
  byId("route").replaceChildren(...plan.routes.map((_, each) => new Option(`route ${each + 1}: ${timetables.vehicle(plan, each).name}`)));
  byId("route").selectedIndex = route;
  const hours = ([opens, closes]) => (opens || closes !== null ? `${timetables.time(opens)}–${closes === null ? "" : timetables.time(closes)}` : "");
  const blanks = data.loadNames.map(() => ""), onBoard = data.loadNames.map((name) => (data.loadNames.length > 1 ? `${name} on board` : "on board"));
  fill(byId("visits"), ["stop", ...timed(() => ["window", "arrival", "waiting", "start"]), ...onBoard], [
    [`from ${data.ids[walk[0]]}`, ...timed(() => ["", "", "", timetables.time(departure)]), ...blanks],
    ...visits.map((visit) => [data.ids[visit.stop], ...timed(() => [hours(data.times.windows[visit.stop])]), ...timetables.cells(visit), ...visit.onBoard]),
    [walk.length > visits.length + 1 ? `to ${data.ids[walk.at(-1)]}` : "done", ...timed(() => ["", timetables.time(end), "", ""]), ...blanks],
  ]);
  if (data.times) drawTimeline(byId("timeline"), timetables, plan, route, showRoute);
}

function choose(index, allowed) {
  chosen = Math.min(data.plans.length - 1, Math.max(0, index));
  const plan = data.plans[chosen];
  slider.value = allowed ?? extraCost(plan);
  byId("allowed").textContent = `${(allowed ?? extraCost(plan)).toFixed(2)}%`;
  byId("chosen-title").textContent = `Plan ${chosen + 1} of ${data.plans.length}${plan.name && `: ${plan.name}`}${plan.proven ? " (proven)" : ""}`;
  byId("previous").disabled = chosen === 0;
  byId("next").disabled = chosen === data.plans.length - 1;
  mark(chosen);
  showFigures(plan);
  showLoads(plan);
  if (data.showsVehicles) showRoute(byId("route").selectedIndex);
  maps.show(plan, cheapest);
}

function download(suffix, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  link.download = `${data.file}-plan-${chosen + 1}.${suffix}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

byId("download-csv").onclick = () => {
  const plan = data.plans[chosen], [demands] = data.loads;
  const rows = plan.routes.flatMap((_, index) => {
    let load = 0;
    return timetables.of(plan, index).visits.map((visit, order) => {
      const { stop } = visit, driven = [timetables.vehicle(plan, index).csvName, ...timetables.cells(visit), ...visit.onBoard];
      const cells = [index + 1, order + 1, data.csvIds[stop], exact(load += demands[stop]), demands[stop], ...(data.showsVehicles ? driven : [])];
      return cells.join(",") + data.csvRest[stop];
    });
  });
  download("csv", `\ufeff${[data.csvHead, ...rows].join("\r\n")}\r\n`);
};
byId("download-sol").onclick = () => {
  const plan = data.plans[chosen];
  const byVehicle = Object.fromEntries(plan.routes.map((route, index) => [plan.drivenBy?.[index] ?? index + 1, route]));
  const lines = Array.from({ length: Math.max(...Object.keys(byVehicle)) }, (_, index) =>
    [`Route #${index + 1}:`, ...(byVehicle[index + 1] ?? []).map((stop) => stop + data.solOffset)].join(" "));
  download("sol", [...lines, `Cost ${plan.solCost}`, ""].join("\n"));
};
if (data.showsVehicles) {
  byId("route").onchange = () => showRoute(byId("route").selectedIndex);
  addEventListener("resize", byId("route").onchange);
}
byId("previous").onclick = () => choose(chosen - 1);
byId("next").onclick = () => choose(chosen + 1);
byId("zoom-in").onclick = () => maps.zoom(1.5);
byId("zoom-out").onclick = () => maps.zoom(1 / 1.5);
byId("zoom-fit").onclick = () => maps.fit();
for (const id of ["territories", "crossings", "legs"]) byId(id).onchange = () => maps.redraw();
slider.max = extraCost(data.plans.at(-1));
slider.disabled = data.plans.length === 1;
slider.oninput = () => choose(data.plans.findLastIndex((plan) => extraCost(plan) <= slider.valueAsNumber + 1e-9), slider.valueAsNumber);
addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step || event.target.id === "route" || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  choose(chosen + step);
});
byId("legs").checked = data.plans[0].routes.length <= 12;
choose(data.first);
