package io.gatehouse.web.feature.login;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.web.core.session.AttributeMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A flow that is waiting for the user, as the session keeps it.
 *
 * @param generation see {@link io.gatehouse.web.feature.login.realm.Realm#generation}
 * @param hadCertificate whether the flow's first request came with a client certificate
 * @param shown a dialog that waits for the redirect that InterceptionRedirect=always puts before it
 */
record SavedProgress(
        Progress progress, long startedAt, long generation, boolean hadCertificate, Optional<Dialog> shown) {
    private static final int KEEP_SECONDS = 600;

    /** Nothing if what is saved is too old, or belongs to another flow, user or version of the flow. */
    static Optional<SavedProgress> load(LoginSlot slot, String flowId, long now) {
        return Optional.ofNullable(slot.session().get(slot.attribute("flow")))
                .map(AttributeMap::decode)
                .map(Login::new)
                .filter(saved -> saved.text("flow").equals(flowId) && now - saved.number("started") <= KEEP_SECONDS)
                .map(saved -> new SavedProgress(
                        new Progress(
                                (int) saved.number("stage"),
                                Optional.ofNullable(saved.values().get("user")),
                                AttributeMap.decode(saved.text("notes")),
                                AttributeMap.decode(saved.text("outputs"))),
                        saved.number("started"),
                        saved.number("generation"),
                        Boolean.parseBoolean(saved.text("certificate")),
                        Optional.ofNullable(saved.values().get("dialog")).map(SavedProgress::decodeDialog)));
    }

    SavedProgress with(Progress reached, Optional<Dialog> waiting) {
        return new SavedProgress(reached, startedAt, generation, hadCertificate, waiting);
    }

    void save(LoginSlot slot, String flowId) {
        Map<String, String> values = new TreeMap<>(Map.of(
                "flow",
                flowId,
                "started",
                String.valueOf(startedAt),
                "generation",
                String.valueOf(generation),
                "stage",
                String.valueOf(progress.stage()),
                "certificate",
                String.valueOf(hadCertificate),
                "notes",
                AttributeMap.encode(new TreeMap<>(progress.notes())),
                "outputs",
                AttributeMap.encode(new TreeMap<>(progress.outputs()))));
        progress.user().ifPresent(user -> values.put("user", user));
        shown.ifPresent(dialog -> values.put("dialog", encode(dialog)));
        slot.session().set(slot.attribute("flow"), AttributeMap.encode(values));
    }

    static void clear(LoginSlot slot) {
        slot.session().set(slot.attribute("flow"), null);
    }

    private static String encode(Dialog dialog) {
        Map<String, String> values = new TreeMap<>(Map.of(
                "name",
                dialog.name(),
                "label",
                dialog.label(),
                "status",
                String.valueOf(dialog.status()),
                "headers",
                AttributeMap.encode(dialog.headers())));
        for (Dialog.Element element : dialog.elements()) {
            values.put(
                    "#%04d".formatted(values.size()),
                    AttributeMap.encode(Map.of(
                            "kind",
                            element.kind().name(),
                            "name",
                            element.name(),
                            "label",
                            element.label(),
                            "value",
                            element.value())));
        }
        return AttributeMap.encode(values);
    }

    private static Dialog decodeDialog(String text) {
        Login saved = new Login(AttributeMap.decode(text));
        List<Dialog.Element> elements = saved.values().entrySet().stream()
                .filter(entry -> entry.getKey().startsWith("#"))
                .map(entry -> new Login(AttributeMap.decode(entry.getValue())))
                .map(element -> new Dialog.Element(
                        Dialog.Kind.valueOf(element.text("kind")),
                        element.text("name"),
                        element.text("label"),
                        element.text("value")))
                .toList();
        return new Dialog(
                saved.text("name"),
                saved.text("label"),
                elements,
                (int) saved.number("status"),
                AttributeMap.decode(saved.text("headers")));
    }
}
