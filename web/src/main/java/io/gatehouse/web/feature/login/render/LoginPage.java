package io.gatehouse.web.feature.login.render;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.realm.flow.Dialog;
import java.util.Optional;

/**
 * A dialog with what a renderer needs to know about it.
 *
 * @param method a flow's {@link Method#word}, or logout
 * @param action the path and query to which the form goes
 * @param askedLanguage what the request's language parameter says
 */
public record LoginPage(String realm, String method, Dialog dialog, String action, Optional<String> askedLanguage) {}
