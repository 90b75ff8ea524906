// The entry point of the site's manual, whose examples are live elements.

import { defineElement } from "./element.js";
import { startManual } from "./manual.js";

startManual();
defineElement();
