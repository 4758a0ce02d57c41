import { Component, type ReactNode } from 'react';
import { Failure } from '../ui/states';

interface Props {
  /** A change of it gives the next page its chance, without remounting one that works. */
  page: string;
  children: ReactNode;
}

/** Keeps the masthead, and a way on, when a page throws as it renders. */
export class PageBoundary extends Component<Props, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true };
  }

  override componentDidUpdate({ page }: Props): void {
    if (this.state.hasFailed && page !== this.props.page) this.setState({ hasFailed: false });
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children;
    return <Failure error={new Error('This page cannot be shown')} retry={() => location.reload()} />;
  }
}
