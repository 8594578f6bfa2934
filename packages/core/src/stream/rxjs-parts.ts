// The very classes that users get from 'rxjs', whose index would load two hundred modules at the start of every job.
export { Observable } from 'rxjs/internal/Observable';
export { ReplaySubject } from 'rxjs/internal/ReplaySubject';
export { Subscriber } from 'rxjs/internal/Subscriber';
export { isObservable } from 'rxjs/internal/util/isObservable';
