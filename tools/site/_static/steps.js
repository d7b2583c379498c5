// Shows one of a stepper's pre-rendered frames, as its slider and buttons say.
document.addEventListener("DOMContentLoaded", () => {
  for (const stepper of document.querySelectorAll(".stepper")) {
    const slider = stepper.querySelector("input");
    const show = () =>
      stepper.querySelectorAll("img").forEach((frame, step) => {
        frame.hidden = step !== slider.valueAsNumber;
      });
    slider.addEventListener("input", show);
    for (const button of stepper.querySelectorAll("button")) {
      button.addEventListener("click", () => {
        slider.valueAsNumber += Number(button.dataset.change);
        show();
      });
    }
  }
});
