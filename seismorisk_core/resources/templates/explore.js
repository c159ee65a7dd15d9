// The report's map and mine, drawn by Plotly. Users' text is only ever set as text.
(async () => {
  const MOST_SIGNS = 2500, MOST_NAMES = 40, NEAR_PX = 14, BLURRED = 6;
  const byId = id => document.getElementById(id);
  const add = (parent, tag, className, text) =>
    parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text || "" }));
  // Plotly reads a few tags and entities in its texts.
  const plain = text => text.replace(/[&<>]/g, sign => `&#${sign.charCodeAt(0)};`);
  const unpacked = id => {
    const bytes = atob(byId(id).textContent), packed = new Uint8Array(bytes.length);
    for (let i = 0; i < bytes.length; i++) packed[i] = bytes.charCodeAt(i);
    return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  };
  if (!window.DecompressionStream) return;
  const [library, { map, space, words }] = await Promise.all([unpacked("library"), unpacked("scenes").then(JSON.parse)]);
  add(document.head, "script", "", library);
  const CONFIG = { displayModeBar: false, scrollZoom: true, showTips: false, doubleClick: false };

  function metres([xs, ys], ends = []) {
    const x = [], y = [], breaks = new Set(ends);
    xs.forEach((value, i) => {
      x.push(map.origin[0] + value * map.step);
      y.push(map.origin[1] + ys[i] * map.step);
      if (breaks.has(i)) { x.push(null); y.push(null); }
    });
    return { x, y };
  }

  function cropped(image, [left, bottom, right, top]) {
    const canvas = document.createElement("canvas"), { naturalWidth: wide, naturalHeight: high } = image;
    Object.assign(canvas, { width: (right - left) * wide, height: (top - bottom) * high });
    canvas.getContext("2d").drawImage(image, -left * wide, (top - 1) * high);
    return canvas;
  }

  async function showMap(figure) {
    const image = figure.querySelector("img"), box = document.createElement("div");
    await image.decode();
    image.after(Object.assign(box, { className: "explorer" }));
    const frame = add(box, "div", "frame"), plot = add(frame, "div", "plot"), tip = add(frame, "div", "tip");
    const tools = add(frame, "div", "tools"), bar = add(frame, "div", "bar");
    add(frame, "div", "bare", words.bare);
    box.appendChild(Object.assign(cropped(image, map.keys), { className: "keys" }));
    add(box, "p", "note", `${map.words} ${words.hint}`);
    figure.classList.add("explored");
    tip.hidden = true;
    const [wide, high] = map.size.map(steps => steps * map.step), [west, south] = map.origin;
    const zoom = Math.max(0.8, frame.clientWidth / map.points), { layers } = map;
    for (const each of [...layers, ...map.tips, map.texts]) Object.assign(each, metres(each.xy, each.ends));
    const size = () => ({ width: frame.clientWidth, height: Math.max(frame.clientWidth * high / wide, 300) });
    const axis = { showgrid: false, zeroline: false, showline: true, mirror: true, linecolor: "#59626b",
                   showticklabels: map.ticks, ticks: map.ticks ? "outside" : "", tickformat: "d", nticks: 8 };
    const whole = () => ({ "xaxis.range": [west, west + wide], "yaxis.range": [south, south + high] });
    const common = { type: "scatter", hoverinfo: "skip" };
    const traces = layers.map(layer => layer.symbol
      ? { ...common, mode: "markers", x: [], y: [],
          marker: { symbol: layer.symbol, opacity: 1, line: { color: "#1d2329", width: 0.5 } } }
      : { ...common, mode: "lines", x: layer.x, y: layer.y, fill: layer.fill ? "toself" : "none", fillcolor: layer.fill,
          line: { color: layer.line[0], width: layer.line[1] * zoom, dash: layer.dashed ? "dashdot" : "solid" } });
    traces.push({ ...common, mode: "text", x: [], y: [], textfont: { size: 12, color: "#1d2329" } });
    await Plotly.newPlot(plot, traces, {
      ...size(), margin: { l: map.ticks ? 58 : 1, r: 1, t: 1, b: map.ticks ? 26 : 1 },
      showlegend: false, dragmode: "pan", hovermode: false, plot_bgcolor: map.ground,
      xaxis: { ...axis, range: whole()["xaxis.range"] }, yaxis: { ...axis, range: whole()["yaxis.range"], scaleanchor: "x" },
      images: !map.is_picture ? [] : [{ source: cropped(image, map.frame).toDataURL("image/jpeg", 0.95), xref: "x", yref: "y",
        x: west, y: south + high, sizex: wide, sizey: high, sizing: "stretch", layer: "below" }],
    }, CONFIG);

    const view = () => {
      const [x0, x1] = plot.layout.xaxis.range, [y0, y1] = plot.layout.yaxis.range;
      const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
      return { x0, x1, y0, y1, area, pixel: (x1 - x0) / area.width };
    };

    function renew() {
      const { x0, x1, y0, y1, area, pixel } = view(), update = { x: [], y: [], "marker.size": [], "marker.color": [] };
      // A picture has its own signs and names, until it is too blurred and gives way to ours.
      const isPicture = map.is_picture && !(layers.length && wide > BLURRED * (x1 - x0));
      plot.classList.toggle("close", map.is_picture && !isPicture);
      const inView = ({ x, y }) => isPicture ? [] : [...x.keys()].filter(i => x[i] > x0 && x[i] < x1 && y[i] > y0 && y[i] < y1);
      const signs = [...layers.keys()].filter(index => layers[index].symbol);
      for (const layer of signs.map(index => layers[index])) {
        const seen = inView(layer), every = Math.ceil(seen.length / MOST_SIGNS);
        // The largest come first. Of a crowd of the rest, an even share is drawn.
        const shown = seen.filter((_, turn) => turn < MOST_SIGNS / 3 || turn % every === 0);
        update.x.push(shown.map(i => layer.x[i]));
        update.y.push(shown.map(i => layer.y[i]));
        update["marker.size"].push(shown.map(i => Math.max(layer.sizes[i] * zoom, 3)));
        update["marker.color"].push(shown.map(i => layer.colours[layer.colour[i]]));
      }
      const written = [];
      for (const group of [...map.tips.filter(each => each.written), map.texts]) {
        const lift = group === map.texts ? 0 : 12 * pixel, most = written.length + MOST_NAMES * area.width / 900;
        for (const i of inView(group).filter(i => group.names[i]).slice(0, 1000)) {
          const text = group.names[i].slice(0, 40), label = { text, x: group.x[i], y: group.y[i] + lift, half: (3.5 * text.length + 6) * pixel };
          const covers = other => Math.abs(other.x - label.x) < other.half + label.half && Math.abs(other.y - label.y) < 20 * pixel;
          if (written.length < most && !written.some(covers)) written.push(label);
        }
      }
      if (signs.length) Plotly.restyle(plot, update, signs);
      Plotly.restyle(plot, { x: [written.map(w => w.x)], y: [written.map(w => w.y)], text: [written.map(w => plain(w.text))] }, traces.length - 1);
      const power = 10 ** Math.floor(Math.log10(120 * pixel)), length = power * [5, 2, 1].find(n => n * power <= 120 * pixel);
      bar.style.width = `${length / pixel}px`;
      bar.hidden = map.ticks;
      bar.textContent = length < 1000 ? words.m.replace("#", length) : words.km.replace("#", length / 1000);
    }

    function tell(event) {
      const { x0, y1, area, pixel } = view(), lines = new Set();
      const x = x0 + (event.clientX - area.left) * pixel, y = y1 - (event.clientY - area.top) * pixel;
      let named = Infinity;
      for (const group of map.tips) {
        let best = -1, least = group.reach || NEAR_PX * pixel;
        for (let i = 0; i < group.x.length; i++) {
          const east = Math.abs(group.x[i] - x), north = Math.abs(group.y[i] - y);
          const apart = group.reach ? Math.max(east, north) : Math.hypot(east, north);
          if (apart < least) { best = i; least = apart; }
        }
        if (best < 0) continue;
        if (group.written) {
          // One place at a time: the nearest.
          if (least > named) continue;
          lines.clear();
          named = least;
        }
        lines.add(group.names[best]).add(group.classes && group.labels.at(group.classes[best]));
      }
      tip.textContent = [...lines].filter(Boolean).join("\n");
      tip.hidden = !tip.textContent;
      const { left, top, width } = frame.getBoundingClientRect();
      tip.style.left = `${Math.max(0, Math.min(event.clientX - left + 14, width - tip.offsetWidth))}px`;
      tip.style.top = `${event.clientY - top + 16}px`;
    }

    const closer = times => {
      const { x0, x1, y0, y1 } = view(), about = (a, b) => [-1, 1].map(side => (a + b + side * (b - a) / times) / 2);
      return { "xaxis.range": about(x0, x1), "yaxis.range": about(y0, y1) };
    };
    for (const [sign, title, ranges] of [["+", words.closer, () => closer(2)], ["−", words.farther, () => closer(0.5)], ["⌂", words.whole, whole]]) {
      Object.assign(add(tools, "button", "", sign), { title, onclick: () => Plotly.relayout(plot, ranges()) });
    }
    plot.on("plotly_relayout", renew);
    for (const kind of ["pointermove", "pointerdown"]) plot.addEventListener(kind, tell);
    plot.addEventListener("mouseleave", () => { tip.hidden = true; });
    addEventListener("resize", () => frame.clientWidth && Plotly.relayout(plot, size()));
    renew();
  }

  // A box's corners go by the bits of their number: 1 for x, 2 for y and 4 for z.
  const FACES = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];

  function solid({ label, colour, boxes, faint }) {
    const mesh = { x: [], y: [], z: [], i: [], j: [], k: [] };
    boxes.forEach((box, number) => {
      for (let corner = 0; corner < 8; corner++) [..."xyz"].forEach((axis, bit) => mesh[axis].push(box[bit + 3 * (corner >> bit & 1)]));
      for (const [a, b, c, d] of FACES.map(face => face.map(corner => 8 * number + corner))) {
        mesh.i.push(a, a); mesh.j.push(b, c); mesh.k.push(c, d);
      }
    });
    return { ...mesh, type: "mesh3d", name: plain(label), color: colour, opacity: faint ? 0.15 : 0.85, flatshading: true,
             lighting: { ambient: 0.85, diffuse: 0.3, specular: 0 }, showlegend: true, hoverinfo: "name", hoverlabel: { namelength: -1 } };
  }

  function showSpace(section) {
    const marks = ({ label, colour, xyz: [x, y, z], names, lines }) => ({
      x, y, z, type: "scatter3d", name: plain(label), mode: lines ? "lines" : "markers", text: names.map(plain),
      hoverinfo: "text+x+y+z", line: { color: colour, width: 4 }, marker: { color: colour, size: 2.5 } });
    const axes = [..."xyz"].map(axis => [`${axis}axis`, { title: { text: words.axis.replace("#", axis) }, tickformat: "d", hoverformat: "d", nticks: 5 }]);
    Plotly.newPlot(section.querySelector("div"), [...space.solids.map(solid), ...space.marks.map(marks)], {
      height: 560, margin: { l: 0, r: 0, t: 0, b: 0 }, legend: { orientation: "h" },
      scene: { ...Object.fromEntries(axes), aspectmode: "data", dragmode: "turntable", camera: { eye: { x: 0.7, y: -1.8, z: 1 } } },
    }, { ...CONFIG, responsive: true });
  }

  if (map) await showMap(byId("map"));
  if (space && document.createElement("canvas").getContext("webgl")) {
    byId("space").hidden = false;
    // It is slow to set up, so it waits until it is scrolled to.
    new IntersectionObserver(([entry], observer) => {
      if (entry.isIntersecting) { observer.disconnect(); showSpace(byId("space")); }
    }).observe(byId("space"));
  }
  document.body.dataset.explored = "yes";
})();
