# GitHub retires the versions of Node that old releases of the actions run on.
version: 2
updates:
  - package-ecosystem: github-actions
    directory: /
    schedule:
      interval: monthly
