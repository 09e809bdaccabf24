// One item of the outbox: what it is for, why it is waiting, and the ways forward.
import { choose, needsSignIn, reviewOf } from "./held-items.js";
import { refuseIfUnfinished } from "../forms/unfinished-dates.js";
import { nameTheZone, showTime } from "../forms/lab-time.js";
import * as outbox from "./items.js";
import { element } from "../page/dom.js";
import { author, dealtWith, isSignedIn } from "../accounts/person.js";
import { drain } from "./retries.js";
import { signInLink } from "../accounts/sign-in.js";

// The first release's items do not say what was typed into them.
const USUALLY_EDITABLE = [
  { name: "mass", label: "Mass, g", type: "text" },
  { name: "left_at", label: "Out of the oven at", type: "datetime-local" },
];

const isSample = (item) => item.url === "/field";
const button = (textContent, onclick) => element("button", { type: "button", textContent, onclick });

export const isHeld = (item) => Boolean(item.refusal && (reviewOf(item)?.held ?? item.refusal.held));

function resend(item, changes) {
  outbox.revise(item.key, { ...dealtWith(item), ...changes });
  drain();
}

const isEdited = (item, input) => input.value !== (outbox.valueOf(item, input.name) ?? "");

/** Without its version it is judged as the test now stands, so it says which tin it was for. */
function fieldsToSend(item, inputs) {
  const values = new Map(inputs.map(({ name, value }) => [name, value]));
  const tin = item.names?.tin ?? item.what.match(/^Tin (.+?)[:,] /)?.[1];
  if (tin) values.set("entered_for_tin", tin);
  return [...item.fields.filter(([name]) => name !== "version" && !values.has(name)), ...values];
}

/** Whoever changes a figure that was typed is its author from then on. */
function sendAgain(item, inputs) {
  if (inputs.some(refuseIfUnfinished)) return;
  const edits = inputs.filter((input) => isEdited(item, input));
  const changes = { fields: fieldsToSend(item, inputs), names: { ...item.names } };
  for (const list of edits.filter((input) => input.matches("select") && input.name in changes.names)) {
    changes.names[list.name] = list.selectedOptions[0].textContent;
  }
  const figures = edits.filter((input) => typedFields(item).some(({ name }) => name === input.name));
  if (figures.length) {
    changes.what = `${item.what.split(", changed to ")[0]}, changed to ${figures.map(({ value }) => value).join(", ")}`;
    if (author().id !== item.author?.id) Object.assign(changes, { author: author(), helper: null });
  }
  resend(item, changes);
}

/** The question was about the old figures. If they have been changed, the server asks again if it needs to. */
function answer(item, inputs, token) {
  if (inputs.some((input) => isEdited(item, input))) sendAgain(item, inputs);
  else resend(item, { fields: [...item.fields, ["answer", token]] });
}

function discardButton(item) {
  const fate = item.refusal ? "As it stands here it has not been saved" : "It may not have been saved";
  return button("Discard", () => {
    if (confirm(`Discard “${item.what}”? ${fate}, and this is the only copy.`)) outbox.discard(item.key);
  });
}

function editLink(item) {
  return element("a", { className: "button", href: `/field#${item.key}`, textContent: "Edit" });
}

function waysWhenHeld(item) {
  const ways = (reviewOf(item)?.choices ?? []).map((choice) => {
    const way = button(choice.words, () => choose(item, choice));
    way.classList.toggle("primary", choice.isSure);
    return way;
  });
  if (needsSignIn()) ways.push(signInLink("Sign in to decide", "button primary"));
  return ways;
}

function waysWhenRefused(item, inputs) {
  if (!isSignedIn()) return [signInLink("Sign in to decide", "button primary")];
  const answers = Object.entries(item.refusal.answers ?? {});
  const ways = answers.map(([token, words]) => button(words, () => answer(item, inputs, token)));
  if (isSample(item)) {
    if (item.files.length) ways.push(button("Send without its photo", () => resend(item, { files: [] })));
    return ways;
  }
  const open = element("a", { className: "button", href: item.link, textContent: "Open the test" });
  return [...ways, button("Send again", () => sendAgain(item, inputs)), open];
}

function ways(item, inputs) {
  const always = isSample(item) ? [editLink(item), discardButton(item)] : [discardButton(item)];
  if (isHeld(item)) return [...waysWhenHeld(item), ...always];
  if (item.refusal) return [...waysWhenRefused(item, inputs), ...always];
  return always;
}

function stateInWords(item) {
  if (isHeld(item)) return reviewOf(item)?.message ?? `${item.refusal.message} Someone who is signed in must decide.`;
  if (item.refusal) return `The server says: ${item.refusal.message}`;
  return item.delay?.message ?? "Waiting for a connection.";
}

function typedFields(item) {
  return (item.editable ?? USUALLY_EDITABLE).filter(({ name }) => outbox.valueOf(item, name) !== undefined);
}

function facts(item) {
  const { sample, project, balance, oven } = item.names ?? {};
  const typedTimes = typedFields(item)
    .filter(({ type }) => type === "datetime-local")
    .map(({ name, label }) => `${label} ${outbox.valueOf(item, name).replace("T", " ")}`);
  const lines = [
    [sample, project, oven, balance],
    isSample(item) ? [outbox.valueOf(item, "description")] : typedTimes,
    [showTime(item.at + Number(item.behind ?? 0)), item.author?.name, item.files.length && "with a photo"],
  ];
  return lines.map((parts) => parts.filter(Boolean).join(" · ")).filter(Boolean);
}

/** What was typed, and whatever else the server has asked for. */
function editableFields(item) {
  if (!item.refusal || isHeld(item) || isSample(item) || !isSignedIn()) return [];
  const typed = typedFields(item);
  const asked = (item.refusal.fields ?? []).filter((field) => !typed.some(({ name }) => name === field.name));
  return [...typed, ...asked];
}

function inputFor(item, { name, type, choices }) {
  const value = outbox.valueOf(item, name) ?? "";
  if (!choices) return element("input", { name, type, value });
  const options = choices.map(([choice, words]) => new Option(words, choice, false, choice === value));
  return element("select", { name }, [new Option(), ...options]);
}

export function card(item) {
  const editable = editableFields(item);
  const inputs = editable.map((field) => inputFor(item, field));
  const warning = element("p", {
    className: "late",
    textContent: "Not protected: this device could not store it. Write it down, and keep this page open.",
  });
  const made = element("li", { className: "card" }, [
    element("b", { textContent: item.what }),
    ...facts(item).map((textContent) => element("small", { textContent })),
    element("p", { textContent: stateInWords(item), className: item.refusal ? "late" : "hint" }),
    ...(outbox.isProtected(item) ? [] : [warning]),
    ...inputs.map((input, index) => element("label", { className: "field" }, [editable[index].label, input])),
    element("div", { className: "buttons" }, ways(item, inputs)),
  ]);
  nameTheZone(made);
  htmx.process(made); // its links keep the page open, which may hold the only copy
  return made;
}
