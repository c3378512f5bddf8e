/** Such a prompt is named by its folder. */
export function isFolderForm(path: string): boolean {
  return /(?:^|\/)prompt\.ya?ml$/i.test(path);
}
