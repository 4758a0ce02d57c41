/** Rows, sections and the like: they can hold the focus, but Tab does not stop at them. */
const RESTING_PLACE = '[tabindex="-1"]';

/**
 * When the focused control goes, with its row, its page or its user, the browser leaves the focus on nothing. This
 * moves it to the nearest thing that is left, so that a keyboard or a screen reader carries on from there.
 */
export function keepFocus(): void {
  let focused: Element | undefined;
  let nearby: (Element | null)[] = [];

  document.addEventListener('focusin', (event) => {
    const path = event.composedPath().filter((target) => target instanceof Element);
    focused = path[0];
    nearby = path.flatMap((element) => [element, element.nextElementSibling, element.previousElementSibling]);
  });

  new MutationObserver(() => {
    if (!focused || focused.isConnected || document.activeElement !== document.body) return;
    const place =
      nearby.find((one) => one?.isConnected && one.matches(RESTING_PLACE)) ?? document.querySelector('main');
    if (place instanceof HTMLElement) place.focus({ preventScroll: true });
  }).observe(document.body, { childList: true, subtree: true });
}
