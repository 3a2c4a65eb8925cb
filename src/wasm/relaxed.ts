export { default } from './assembly/index.ts?relaxed&assemblyscript';
