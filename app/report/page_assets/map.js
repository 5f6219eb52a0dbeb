// Two canvases that share one view. Routes differ by dash and number as well as by colour.
const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3]];

function convexHull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (list) => {
    const chain = [];
    for (const p of list) {
      while (chain.length > 1) {
        const [a, b] = chain.slice(-2);
        if ((b[0] - a[0]) * (p[1] - a[1]) > (b[1] - a[1]) * (p[0] - a[0])) break;
        chain.pop();
      }
      chain.push(p);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.reverse())];
}

class Maps {
  constructor(data, timetables, canvases, tip, shown) {
    Object.assign(this, { data, timetables, canvases, tip, shown, plans: [], pending: false });
    this.extent = [0, 1].map((axis) => data.places.reduce((most, p) => Math.max(most, p[axis]), 1));
    canvases.forEach((canvas, side) => this.listen(canvas, side));
    new ResizeObserver(() => this.redraw()).observe(canvases[0]);
    this.fit();
  }

  fit() {
    this.view = { x: this.extent[0] / 2, y: this.extent[1] / 2, zoom: 1 };
    this.redraw();
  }

  scale() {
    const { clientWidth, clientHeight } = this.canvases[0];
    return this.view.zoom * Math.min((clientWidth - 36) / this.extent[0], (clientHeight - 36) / this.extent[1]);
  }

  projection() {
    const { clientWidth, clientHeight } = this.canvases[0], { x, y } = this.view, scale = this.scale();
    return (p) => [clientWidth / 2 + (p[0] - x) * scale, clientHeight / 2 - (p[1] - y) * scale];
  }

  pan(dx, dy) {
    this.view.x -= dx / this.scale();
    this.view.y += dy / this.scale();
    this.redraw();
  }

  // The point (dx, dy) from the canvas's centre stays where it is.
  zoom(factor, dx = 0, dy = 0) {
    this.pan(-dx, -dy);
    this.view.zoom = Math.min(500, Math.max(0.5, this.view.zoom * factor));
    this.pan(dx, dy);
  }

  listen(canvas, side) {
    const held = new Map();
    const fromCentre = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...fromCentre(event));
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      held.set(event.pointerId, fromCentre(event));
      canvas.setPointerCapture(event.pointerId);
      this.nameStop(event, side);
    });
    canvas.addEventListener("pointermove", (event) => {
      const before = held.get(event.pointerId), now = fromCentre(event);
      if (!before) return this.nameStop(event, side);
      const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
      const apart = (p) => Math.hypot(p[0] - other[0], p[1] - other[1]) || 1;
      if (other) this.zoom(apart(now) / apart(before), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
      this.pan((now[0] - before[0]) / held.size, (now[1] - before[1]) / held.size);
      held.set(event.pointerId, now);
      this.tip.hidden = true;
    });
    for (const end of ["pointerup", "pointercancel"]) canvas.addEventListener(end, (event) => held.delete(event.pointerId));
    canvas.addEventListener("mouseleave", () => { this.tip.hidden = true; });
  }

  nameStop(event, side) {
    const project = this.projection();
    let nearest = -1, reach = 14;
    this.data.places.forEach((place, stop) => {
      const [x, y] = project(place), away = Math.hypot(x - event.offsetX, y - event.offsetY);
      if (away < reach) [nearest, reach] = [stop, away];
    });
    this.tip.hidden = nearest < 0;
    if (nearest < 0) return;
    const routes = this.plans[side].routes, route = routes.findIndex((stops) => stops.includes(nearest));
    const about = route < 0 ? "depot" : `route ${route + 1}, stop ${routes[route].indexOf(nearest) + 1}, demand ${this.data.loads.map((demands) => demands[nearest]).join(" / ")}`;
    this.tip.textContent = `${this.data.ids[nearest]}\n${about}`;
    this.tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - this.tip.offsetWidth - 8))}px`;
    this.tip.style.top = `${event.clientY + 14}px`;
  }

  show(...plans) {
    this.plans = plans;
    this.redraw();
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.plans.forEach((plan, side) => this.draw(this.canvases[side], plan));
    });
  }

  draw(canvas, plan) {
    const { places, streets, colours } = this.data, project = this.projection(), pen = canvas.getContext("2d");
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = "round";
    const size = Math.min(1, Math.max(0.3, (60 * this.view.zoom ** 2 / places.length) ** 0.3));
    const trace = (points) => points.forEach((p, index) => pen[index ? "lineTo" : "moveTo"](...project(p)));
    const along = (stops) => trace(stops.flatMap((stop, k) => [...(streets[`${stops[k - 1]}-${stop}`] ?? []), places[stop]]));
    const paint = (how, alpha, outline) => {
      pen.globalAlpha = alpha;
      pen.beginPath();
      outline();
      pen[how]();
    };
    plan.hulls ??= plan.routes.map((route) => convexHull(route.map((stop) => places[stop])));
    plan.routes.forEach((route, index) => {
      pen.fillStyle = pen.strokeStyle = colours[index % colours.length];
      pen.setLineDash(DASHES[index % DASHES.length]);
      pen.lineWidth = 2 * size;
      if (this.shown("territories")) paint("fill", 0.13, () => trace(plan.hulls[index]));
      const walk = this.timetables.walk(plan, index);
      if (this.shown("legs")) paint("stroke", 0.35, () => { along(walk.slice(0, 2)); along(walk.slice(route.length)); });
      paint("stroke", 1, () => along(route));
      paint("fill", 1, () => route.forEach((stop) => {
        const [x, y] = project(places[stop]);
        pen.moveTo(x, y);
        pen.arc(x, y, 3.4 * size, 0, 7);
      }));
    });
    pen.setLineDash([]);
    pen.fillStyle = pen.strokeStyle = "#1c2430";
    pen.lineWidth = 1.6 * size;
    if (this.shown("crossings")) paint("stroke", 1, () => plan.crossings.map(project).forEach(([x, y]) => {
      for (const arm of [5 * size, -5 * size]) {
        pen.moveTo(x - 5 * size, y - arm);
        pen.lineTo(x + 5 * size, y + arm);
      }
    }));
    pen.globalAlpha = 1;
    for (const [x, y] of this.data.depots.map((depot) => project(places[depot]))) pen.fillRect(x - 5, y - 5, 10, 10);
    if (plan.routes.length <= 50 * this.view.zoom ** 2) this.number(pen, plan, project);
  }

  number(pen, plan, project) {
    Object.assign(pen, { font: "600 12px system-ui, sans-serif", textAlign: "center", strokeStyle: "#fff", lineWidth: 3.5 });
    plan.routes.forEach((route, index) => {
      const mean = (axis) => route.reduce((sum, stop) => sum + this.data.places[stop][axis], 0) / route.length;
      const [x, y] = project([mean(0), mean(1)]), lift = route.length > 2 ? -4 : 7;
      pen.strokeText(index + 1, x, y - lift);
      pen.fillText(index + 1, x, y - lift);
    });
  }
}
