// Exchanges a name and a password, or a token, for a cookie.

import { post } from "../api.js";
import { fill, find, markup } from "../dom.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";
import { fold } from "../forms/layout.js";

const MAY_STOP = "Stop works in this browser without signing in.";
const MAY_NOT_STOP = "Stop needs a sign-in in this browser. In an emergency, use the rig's own switch.";

/** @type {(answer: Partial<import("#api").SignInNeeded>, then: () => void) => import("../app.js").View} */
export function signInView({ has_accounts: hasAccounts, are_records_unreadable, may_stop, detail }, then) {
  const root = markup`
    <form class="panel narrow" novalidate>
      <h1>Sign in</h1>
      <p class="notice" data-tone="bad" data-text="problem" role="alert"></p>
      <div class="buttons"><button class="primary">Sign in</button></div>
      <p class="muted" data-text="stop"></p>
    </form>`;
  fill(root, { problem: are_records_unreadable && detail, stop: may_stop ? MAY_STOP : MAY_NOT_STOP });
  const token = field("SignIn.token", "Access token", { wide: true, required: !hasAccounts });
  const needed = {
    wide: true,
    required: true,
    when: (/** @type {import("../forms/form.js").Place} */ all) => !all.value.token,
  };
  const account = [field("SignIn.name", "Name", needed), field("SignIn.password", "Password", needed)];
  const form = new Form(hasAccounts ? [...account, fold("With a token instead", token)] : [token], {});
  find(root, ".buttons").before(form.root, form.error);
  root.onsubmit = async (event) => {
    event.preventDefault();
    if (await form.submit((values) => post("session", values))) then();
  };
  return { root, isSigningIn: true };
}
