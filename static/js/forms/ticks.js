// The tables for reviewing and issuing. Each works without this, which adds four things: a topic's tick shows on its
// results, the button counts the ticks, one box ticks them all, and ticks outlast a visit to another page.
import { on, onPage } from "../page/dom.js";

// What each person has ticked or cleared. A result's tick holds its fingerprint, so it is forgotten if that changes.
const chosen = new Map();

function keyOf(box) {
  const { userId } = document.getElementById("page").dataset;
  const [path] = box.form.getAttribute("action").split("?");
  return `${userId} ${path} ${box.value}`;
}

function resultBoxes(within) {
  return [...within.querySelectorAll("tbody [type=checkbox]")];
}

function topicBoxes(form) {
  return [...form.querySelectorAll("[name=topic]")];
}

function wordsIn(text) {
  return text?.split(" ") ?? [];
}

/** Whether each note on this result has been ticked above the table. */
function hasItsTopics(box) {
  const ticked = topicBoxes(box.form).filter((topic) => topic.checked);
  return wordsIn(box.dataset.needs).every((key) => ticked.some((topic) => topic.value === key));
}

function resultsOf(topic) {
  return resultBoxes(topic.form).filter((box) => wordsIn(box.dataset.needs).includes(topic.value));
}

/** A test is approved with its parts: ticking it ticks them, and clearing one of them clears it. */
function setTick(box, checked) {
  box.checked = checked;
  chosen.set(keyOf(box), checked);
  if (checked) {
    for (const id of wordsIn(box.dataset.parts)) {
      const part = box.form.querySelector(`#test-${id} [name=seen]`);
      if (part) setTick(part, true);
    }
  } else {
    const [id] = box.value.split(":");
    for (const whole of box.form.querySelectorAll(`[data-parts~="${id}"]`)) setTick(whole, false);
  }
}

function followTopic(topic) {
  for (const box of resultsOf(topic)) {
    if (!topic.checked) setTick(box, false);
    else if (hasItsTopics(box)) setTick(box, true);
  }
}

function showTotals(form) {
  const count = resultBoxes(form).filter((box) => box.checked).length;
  for (const place of form.querySelectorAll("[data-count]")) place.textContent = count;
  for (const all of form.querySelectorAll("[data-all]")) {
    const boxes = resultBoxes(all.closest("table"));
    const ready = boxes.filter(hasItsTopics);
    all.parentElement.hidden = boxes.length < 2;
    all.disabled = ready.length === 0;
    all.checked = !all.disabled && ready.every((box) => box.checked);
  }
}

on("change", "[data-ticks] [type=checkbox]", (changed) => {
  if (changed.name === "topic") {
    followTopic(changed);
  } else if (changed.hasAttribute("data-all")) {
    for (const box of resultBoxes(changed.closest("table"))) {
      if (!changed.checked || hasItsTopics(box)) setTick(box, changed.checked); // it takes no note that is unseen
    }
  } else if (changed.closest("tbody")) {
    setTick(changed, changed.checked);
  }
  showTotals(changed.form);
});

// The page that answers a form shows the ticks that were sent, or else belongs to the next job.
on("submit", "[data-ticks]", (form, event) => {
  if (event.submitter?.formTarget) return; // a preview opens in another tab, and this page stays
  for (const box of resultBoxes(form)) chosen.delete(keyOf(box));
});

onPage((page) => {
  const form = page.querySelector("[data-ticks]");
  if (!form) return;
  for (const standIn of form.querySelectorAll("[name=with_topics]")) standIn.remove(); // the boxes now say it all
  for (const box of resultBoxes(form)) box.checked = chosen.get(keyOf(box)) ?? box.checked;
  for (const topic of topicBoxes(form)) {
    if (topic.checked !== topic.defaultChecked) followTopic(topic); // it was tapped before this script came
    else topic.checked ||= resultsOf(topic).every((box) => box.checked);
  }
  showTotals(form);
});
