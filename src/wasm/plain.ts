export { default } from './assembly/index.ts?assemblyscript';
