package io.gatehouse.realm.flow;

import io.gatehouse.tokens.PublicApi;

/** What a step makes of a request. */
@PublicApi
public sealed interface Outcome {

    /** The flow goes on with the next step. */
    @PublicApi
    record Passed() implements Outcome {}

    /** The request holds nothing for this step. An alternative is tried; failing that, the dialog is shown. */
    @PublicApi
    record Missing(Dialog dialog) implements Outcome {}

    /** The input was wrong, or more is needed. The dialog is shown, and no alternative is tried. */
    @PublicApi
    record Ask(Dialog dialog) implements Outcome {}

    /** The flow ends without a login. {@code message} is shown. */
    @PublicApi
    record Denied(String message) implements Outcome {}
}
