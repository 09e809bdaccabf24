// Shows the message for a browser that is too old. The style sheet does the same for one that cannot even run this.
const needed = [HTMLFormElement.prototype.requestSubmit, window.HTMLDialogElement, window.BroadcastChannel];
document.body.classList.toggle("too-old", !needed.every(Boolean));
