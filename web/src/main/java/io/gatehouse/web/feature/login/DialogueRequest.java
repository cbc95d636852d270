package io.gatehouse.web.feature.login;

import io.gatehouse.http.RequestTarget;
import io.gatehouse.realm.flow.Flow;
import java.util.List;

/**
 * What a request is to one flow's dialogue.
 *
 * @param marker the query parameter that marks the dialogue's own pages
 * @param wanted where the user goes afterwards
 */
record DialogueRequest(Purpose purpose, String marker, RequestTarget wanted) {
    enum Purpose {
        /** It is meant for the application, and the flow has interrupted it. */
        APPLICATION,
        /** It asks for a page of the dialogue. */
        PAGE,
        /** It submits a form of the dialogue. */
        SUBMISSION
    }

    static DialogueRequest of(LoginContext context, Flow flow, ReturnAddress returns) {
        LoginRequest request = context.request();
        String marker = flow.method().equals("authenticate") ? "login" : flow.method();
        RequestTarget asked = returns.wanted(context.exchange(), request);
        boolean marked = request.hasMarker() || request.has(marker);
        Purpose purpose =
                request.hasCredentials() || (marked && !context.exchange().isGetOrHead())
                        ? Purpose.SUBMISSION
                        : marked ? Purpose.PAGE : Purpose.APPLICATION;
        return new DialogueRequest(
                purpose, marker, asked.withQuery(ReturnAddress.withoutMarkers(asked.query(), List.of(marker))));
    }

    boolean is(Purpose other) {
        return purpose == other;
    }
}
