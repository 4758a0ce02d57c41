import type { ComponentProps, ReactNode } from 'react';

type Labelled<Tag extends 'input' | 'textarea'> = ComponentProps<Tag> & { label: string };

export function Input({ label, ...input }: Labelled<'input'>): ReactNode {
  return (
    <label>
      {label}
      <input required autoComplete="off" {...input} />
    </label>
  );
}

export function TextArea({ label, ...textarea }: Labelled<'textarea'>): ReactNode {
  return (
    <label>
      {label}
      <textarea rows={3} {...textarea} />
    </label>
  );
}

export function Checkbox({ label, ...input }: Labelled<'input'>): ReactNode {
  return (
    <label className="checkbox">
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}
