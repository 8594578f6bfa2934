import type { UnverifiedFile } from '@wave-mezzanine/verify';

export function unverifiedText({ path, error }: UnverifiedFile): string {
  return `FAILED  ${path}\n  error: ${error.message} [${error.code}]`;
}
