// The executors' routes, where a routing instance has coordinates. page.html draws them.

const stops = [...document.querySelectorAll("#map [data-order]")];

export function lightStop(order) {
  for (const stop of stops) stop.classList.toggle("lit", Number(stop.dataset.order) === order?.index);
}

export function onStopClick(action) {
  for (const stop of stops) stop.addEventListener("click", () => action(Number(stop.dataset.order)));
}
