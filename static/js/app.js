// Every module listens on the document, so it keeps working when htmx swaps the page.
import "./forms.js";
import "./keypad.js";
import "./notice.js";
