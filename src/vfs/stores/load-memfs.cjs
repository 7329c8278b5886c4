// CommonJS, because only `require` can put off loading until the first write and still answer at once.
exports.loadMemfsNode = () => require('@jsonjoy.com/fs-core/lib/Node.js').Node;
