// Exchanges a token for a cookie.

import { post } from "../api.js";
import { fill, find, markup } from "../dom.js";
import { reasonOf } from "../wording.js";

/** @type {(then: () => void) => import("../app.js").View} */
export function signInView(then) {
  const root = markup`
    <form class="panel narrow">
      <h1>Sign in</h1>
      <div class="field">
        <label for="token">Access token</label>
        <input id="token" type="password" autocomplete="current-password" required>
      </div>
      <p class="notice bad" role="alert" data-text="problem" hidden></p>
      <div class="buttons"><button class="primary">Sign in</button></div>
    </form>`;
  root.onsubmit = (event) => {
    event.preventDefault();
    const token = find(root, "input", HTMLInputElement).value;
    post("session", { token }).then(then, (error) => fill(root, { problem: reasonOf(error) }));
  };
  return { root, isSigningIn: true };
}
