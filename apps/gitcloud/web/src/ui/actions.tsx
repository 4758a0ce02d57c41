import { useMutation } from '@tanstack/react-query';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { Dialog } from './dialog';
import { Form, type FormProps } from './form';

interface ActionButtonProps<Result> extends ComponentProps<'button'> {
  action: () => Promise<Result>;
  /** Called once the page's data has been fetched again. */
  onDone?: (result: Result) => void;
}

/** Makes a change at once. While it waits it is busy rather than disabled, which would drop the keyboard's focus. */
export function ActionButton<Result>({ action, onDone, ...button }: ActionButtonProps<Result>): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: action, onSuccess: onDone });
  return (
    <>
      <button type="button" aria-busy={isPending} onClick={() => isPending || mutate()} {...button} />
      {error && (
        <span className="error" role="alert">
          {error.message}
        </span>
      )}
    </>
  );
}

interface FormButtonProps extends Omit<FormProps, 'submit' | 'onClose'> {
  label: string;
  /** Of the dialog, if the label is not enough. */
  title?: string;
  submit?: string;
  primary?: boolean;
}

/** Asks for details, or for confirmation, in a dialog first. */
export function FormButton({ label, title = label, submit = label, primary, ...form }: FormButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <button
        type="button"
        className={primary ? 'primary' : form.danger ? 'danger' : undefined}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={close}>
          <Form submit={submit} onClose={close} {...form} />
        </Dialog>
      )}
    </>
  );
}

export function DeleteButton({ what, action }: { what: string; action: () => Promise<unknown> }): ReactNode {
  return (
    <FormButton danger label="Delete" title={`Delete ${what}?`} action={action}>
      <p>This cannot be undone.</p>
    </FormButton>
  );
}
