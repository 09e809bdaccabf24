// Draws one item of the outbox: what it is for, why it is waiting, and what a person can do about it.
import { applyChoice, isHeld, needsSignIn, reviewOf } from "./held-items.js";
import { refuseIfUnfinished } from "../forms/unfinished-dates.js";
import { formatLabTime, showZoneHints } from "../forms/lab-time.js";
import * as outbox from "./items.js";
import { element, makeButton } from "../page/dom.js";
import { authorChanges, currentPerson, isSignedIn } from "../accounts/person.js";
import { sendOutbox } from "./retries.js";
import { signInLink } from "../accounts/sign-in.js";

// The first release's items do not say what was typed into them.
const USUALLY_EDITABLE = [
  { name: "mass", label: "Mass, g", type: "text" },
  { name: "left_at", label: "Out of the oven at", type: "datetime-local" },
];

function isSample(item) {
  return item.url === "/field";
}

function resend(item, changes) {
  outbox.revise(item.key, { ...authorChanges(item), ...changes });
  sendOutbox();
}

function isEdited(item, input) {
  return input.value !== (outbox.fieldValue(item, input.name) ?? "");
}

/** With no version, the server judges the form as the test now stands, so the form must name its tin. */
function fieldsToSend(item, inputs) {
  const values = new Map(inputs.map((input) => [input.name, input.value]));
  const tin = item.names?.tin ?? item.what.match(/^Tin (.+?)[:,] /)?.[1];
  if (tin) values.set("entered_for_tin", tin);
  const otherFields = item.fields.filter(([name]) => name !== "version" && !values.has(name));
  return [...otherFields, ...values];
}

/** Whoever changes a figure that was typed is its author from then on. */
function sendAgain(item, inputs) {
  if (inputs.some(refuseIfUnfinished)) return;
  const changes = { fields: fieldsToSend(item, inputs), names: { ...item.names } };
  const figures = [];
  for (const input of inputs) {
    if (!isEdited(item, input)) continue;
    if (input.matches("select") && input.name in changes.names) {
      changes.names[input.name] = input.selectedOptions[0].textContent;
    }
    if (typedFields(item).some((field) => field.name === input.name)) figures.push(input.value);
  }
  if (figures.length) {
    const title = item.what.split(", changed to ")[0];
    changes.what = `${title}, changed to ${figures.join(", ")}`;
    if (currentPerson().id !== item.author?.id) {
      changes.author = currentPerson();
      changes.helper = null;
    }
  }
  resend(item, changes);
}

/** The question was about the old figures. If they have been changed, the server asks again if it needs to. */
function sendAnswer(item, inputs, token) {
  if (inputs.some((input) => isEdited(item, input))) {
    sendAgain(item, inputs);
  } else {
    resend(item, { fields: [...item.fields, ["answer", token]] });
  }
}

function confirmDiscard(item) {
  const warning = item.refusal ? "As it stands here it has not been saved" : "It may not have been saved";
  if (confirm(`Discard “${item.what}”? ${warning}, and this is the only copy.`)) outbox.discard(item.key);
}

function buttonsWhenHeld(item) {
  const buttons = [];
  for (const choice of reviewOf(item)?.choices ?? []) {
    const button = makeButton(choice.words, () => applyChoice(item, choice));
    button.classList.toggle("primary", choice.isSure);
    buttons.push(button);
  }
  if (needsSignIn()) buttons.push(signInLink("Sign in to decide", "button primary"));
  return buttons;
}

function buttonsWhenRefused(item, inputs) {
  if (!isSignedIn()) return [signInLink("Sign in to decide", "button primary")];
  const buttons = [];
  for (const [token, text] of Object.entries(item.refusal.answers ?? {})) {
    buttons.push(makeButton(text, () => sendAnswer(item, inputs, token)));
  }
  if (!isSample(item)) {
    buttons.push(makeButton("Send again", () => sendAgain(item, inputs)));
    buttons.push(element("a", { className: "button", href: item.link, textContent: "Open the test" }));
  } else if (item.files.length) {
    buttons.push(makeButton("Send without its photo", () => resend(item, { files: [] })));
  }
  return buttons;
}

function buttonsFor(item, inputs) {
  let buttons = [];
  if (isHeld(item)) {
    buttons = buttonsWhenHeld(item);
  } else if (item.refusal) {
    buttons = buttonsWhenRefused(item, inputs);
  }
  if (isSample(item)) {
    buttons.push(element("a", { className: "button", href: `/field#${item.key}`, textContent: "Edit" }));
  }
  buttons.push(makeButton("Discard", () => confirmDiscard(item)));
  return buttons;
}

function statusText(item) {
  if (isHeld(item)) return reviewOf(item)?.message ?? `${item.refusal.message} Someone who is signed in must decide.`;
  if (item.refusal) return `The server says: ${item.refusal.message}`;
  return item.delay?.message ?? "Waiting for a connection.";
}

function typedFields(item) {
  const fields = item.editable ?? USUALLY_EDITABLE;
  return fields.filter((field) => outbox.fieldValue(item, field.name) !== undefined);
}

function typedTimes(item) {
  const fields = typedFields(item).filter((field) => field.type === "datetime-local");
  return fields.map((field) => `${field.label} ${outbox.fieldValue(item, field.name).replace("T", " ")}`);
}

/** The lines of small print under the item's title. */
function detailLines(item) {
  const { sample, project, balance, oven } = item.names ?? {};
  const subject = [sample, project, oven, balance];
  const typed = isSample(item) ? [outbox.fieldValue(item, "description")] : typedTimes(item);
  const entered = [formatLabTime(item.at + Number(item.behind ?? 0)), item.author?.name];
  if (item.files.length) entered.push("with a photo");
  const lines = [subject, typed, entered].map((parts) => parts.filter(Boolean).join(" · "));
  return lines.filter(Boolean);
}

/** What was typed, and whatever else the server has asked for. */
function editableFields(item) {
  if (!item.refusal || isHeld(item) || isSample(item) || !isSignedIn()) return [];
  const typed = typedFields(item);
  const typedNames = typed.map((field) => field.name);
  const asked = (item.refusal.fields ?? []).filter((field) => !typedNames.includes(field.name));
  return [...typed, ...asked];
}

function inputFor(item, { name, type, choices }) {
  const value = outbox.fieldValue(item, name) ?? "";
  if (!choices) return element("input", { name, type, value });
  const options = choices.map(([choice, text]) => new Option(text, choice, false, choice === value));
  return element("select", { name }, [new Option(), ...options]);
}

export function makeCard(item) {
  const card = element("li", { className: "card" }, [element("b", { textContent: item.what })]);
  for (const line of detailLines(item)) {
    card.append(element("small", { textContent: line }));
  }
  card.append(element("p", { className: item.refusal ? "late" : "hint", textContent: statusText(item) }));
  if (!outbox.isProtected(item)) {
    const warning = "Not protected: this device could not store it. Write it down, and keep this page open.";
    card.append(element("p", { className: "late", textContent: warning }));
  }

  const inputs = [];
  for (const field of editableFields(item)) {
    const input = inputFor(item, field);
    inputs.push(input);
    card.append(element("label", { className: "field" }, [field.label, input]));
  }
  card.append(element("div", { className: "buttons" }, buttonsFor(item, inputs)));

  showZoneHints(card);
  htmx.process(card); // so that its links keep the page open, since that may hold the only copy
  return card;
}
