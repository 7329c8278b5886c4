// What is used of fflate, which `unwrap` loads for the wrappers that need it. Its browser build asks for no threads.
export { Gunzip, Inflate, inflateSync, unzlibSync } from 'fflate/browser';
