// Shiny reports a click as soon as the button goes down, which is also how a drag starts. This says
// when the button came up again without moving.
(function () {
  let pressed = null;
  document.addEventListener("mousedown", (event) => {
    pressed = event.target.closest("#curve") ? event : null;
  }, true);
  document.addEventListener("mouseup", (event) => {
    if (pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 4) {
      Shiny.setInputValue("tap", Date.now(), { priority: "event" });
    }
    pressed = null;
  }, true);
})();

// The text below a plot grows and shrinks, but Shiny measures plots only when they are shown.
document.addEventListener("DOMContentLoaded", () => {
  const observer = new ResizeObserver((changes) => $(changes[0].target).trigger("shown"));
  document.querySelectorAll(".shiny-plot-output").forEach((plot) => observer.observe(plot));
});

// A browser may keep a page that was left, with its connection, and R would wait for it.
window.addEventListener("pagehide", () => Shiny.shinyapp.$socket?.close());
