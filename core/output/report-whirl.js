// A mode whirling in three dimensions. A station is [body, z, radius, re x, im x, re y, im y].

function paintWhirl(canvas, stations, phase, yaw, pitch) {
  const pen = canvas.getContext("2d");
  const [start, end] = [Math.min(...stations.map((at) => at[1])), Math.max(...stations.map((at) => at[1]))];
  const widest = Math.max(...stations.map((at) => at[2]));
  const size = 0.08 * Math.max(end - start, 2 * widest);
  const scale = Math.min((0.8 * canvas.width) / (end - start), (0.46 * canvas.height) / (widest + size + 0.12 * (end - start)));
  const project = (x, y, z) => {
    const along = z - (start + end) / 2;
    const depth = x * Math.cos(yaw) + along * Math.sin(yaw);
    return [canvas.width / 2 + scale * (along * Math.cos(yaw) - x * Math.sin(yaw)), canvas.height / 2 - scale * (y * Math.cos(pitch) + depth * Math.sin(pitch))];
  };
  const centre = (at, angle) => [size * (at[3] * Math.cos(angle) - at[4] * Math.sin(angle)), size * (at[5] * Math.cos(angle) - at[6] * Math.sin(angle))];
  const turn = Array.from({ length: 33 }, (_, k) => (k * Math.PI) / 16);
  const stroke = (points, colour, width) => {
    pen.beginPath();
    for (const point of points) pen.lineTo(...project(...point));
    Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
  };
  pen.clearRect(0, 0, canvas.width, canvas.height);
  stroke([[0, 0, start], [0, 0, end]], "#8a94a0", 1.5);
  for (const body of new Set(stations.map((at) => at[0]))) {
    const own = stations.filter((at) => at[0] === body);
    own.forEach((at, k) => {
      const [x, y] = centre(at, phase);
      stroke(turn.map((angle) => [x + at[2] * Math.cos(angle), y + at[2] * Math.sin(angle), at[1]]), body === 0 ? "#1f66a866" : "#8a94a033", 1.5);
      if (body === 0 && k % 4 === 0) stroke(turn.map((angle) => [...centre(at, angle), at[1]]), "#d9730d77", 1.5);
    });
    stroke(own.map((at) => [...centre(at, phase), at[1]]), body === 0 ? "#d9730d" : "#5d6875", 4);
  }
}

function addWhirl(parent, whirls) {
  const figure = add(parent, "figure", "", "whirl");
  const caption = add(figure, "figcaption", "Whirl in 3-D ");
  const choice = add(caption, "select");
  choice.ariaLabel = "Mode";
  for (const { title } of whirls) add(choice, "option", title);
  const button = add(caption, "button", "Play");
  add(caption, "span", "Drag to turn the view. The motion is magnified.", "quiet");
  const canvas = Object.assign(add(figure, "canvas"), { width: 1960, height: 520 });
  const view = { phase: 0, yaw: 0.5, pitch: 0.3, playing: false };
  const paint = () => paintWhirl(canvas, whirls[choice.selectedIndex].stations, view.phase, view.yaw, view.pitch);
  const advance = (time) => {
    view.phase = time / 300;
    paint();
    if (view.playing) requestAnimationFrame(advance);
  };
  button.onclick = () => {
    view.playing = !view.playing;
    button.textContent = view.playing ? "Pause" : "Play";
    if (view.playing) requestAnimationFrame(advance);
  };
  choice.onchange = paint;
  canvas.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    view.yaw += event.movementX / 150;
    view.pitch += event.movementY / 150;
    paint();
  };
  paint();
}
