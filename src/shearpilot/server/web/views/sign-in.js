// Exchanges a name and a password, or a token, for a cookie.

import { post } from "../api.js";
import { find, markup } from "../dom.js";
import { Form } from "../forms/form.js";
import { fold, text } from "../forms/parts.js";

/** @type {(hasAccounts: boolean, then: () => void) => import("../app.js").View} */
export function signInView(hasAccounts, then) {
  const root = markup`
    <form class="panel narrow" novalidate>
      <h1>Sign in</h1>
      <div class="buttons"><button class="primary">Sign in</button></div>
    </form>`;
  const token = text("token", "Access token", { type: "password", wide: true, required: !hasAccounts });
  const needed = {
    wide: true,
    required: true,
    when: (/** @type {import("../forms/form.js").Place} */ all) => !all.value.token,
  };
  const account = [text("name", "Name", needed), text("password", "Password", { ...needed, type: "password" })];
  const form = new Form(hasAccounts ? [...account, fold("With a token instead", token)] : [token], {});
  find(root, ".buttons").before(form.root, form.refusal);
  root.onsubmit = async (event) => {
    event.preventDefault();
    if (await form.submit((values) => post("session", values))) then();
  };
  return { root, isSigningIn: true };
}
