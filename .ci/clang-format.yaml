BasedOnStyle: LLVM
ColumnLimit: 100
AllowShortIfStatementsOnASingleLine: AllIfsAndElse
AllowShortLoopsOnASingleLine: true
AllowShortCaseLabelsOnASingleLine: true
ForEachMacros: [EACH]
SpaceBeforeParens: ControlStatementsExceptControlMacros
AttributeMacros: [INLINE]
