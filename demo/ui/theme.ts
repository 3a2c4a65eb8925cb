const KEY = 'clipspace-theme';
const system = matchMedia('(prefers-color-scheme: dark)');
const root = document.documentElement;

export function isDark(): boolean {
  return root.dataset.theme ? root.dataset.theme === 'dark' : system.matches;
}

export function onThemeChange(listener: () => void): void {
  system.addEventListener('change', listener);
  new MutationObserver(listener).observe(root, { attributeFilter: ['data-theme'] });
}

/** Where storage is blocked, even naming it throws, and a choice lasts only as long as the page. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(sessionStorage);
  } catch {}
}

export function restoreTheme(): void {
  withStorage((storage) => {
    const saved = storage.getItem(KEY);
    if (saved) root.dataset.theme = saved;
  });
}

export function toggleTheme(): void {
  const theme = isDark() ? 'light' : 'dark';
  root.dataset.theme = theme;
  withStorage((storage) => storage.setItem(KEY, theme));
}
