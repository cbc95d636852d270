package io.gatehouse.keybox.store;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.store.KeyboxSettings.Attribute;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One command's view of an instance. Nothing that it changes or reports takes effect unless the command succeeds. */
final class KeyboxTransaction {
    private final Keybox box;
    private final StagedFiles draft;
    private final Map<String, Slot> slots = new TreeMap<>();
    private final List<Runnable> afterwards = new ArrayList<>();

    KeyboxTransaction(Keybox box) {
        this.box = box;
        this.draft = new StagedFiles(box.folder());
    }

    Keybox box() {
        return box;
    }

    StagedFiles draft() {
        return draft;
    }

    Slot slot(String name) {
        return slots.computeIfAbsent(Names.require("a slot", name), any -> new Slot(this, name));
    }

    List<Slot> slots() {
        return slotNames().stream().map(this::slot).toList();
    }

    List<String> slotNames() {
        return Stream.concat(
                        StagedFiles.namesIn(box.folder()).stream()
                                .filter(name -> Names.isValid(name)
                                        && Files.isDirectory(box.folder().resolve(name))),
                        box.settings().tokenSlots().stream())
                .distinct()
                .sorted()
                .toList();
    }

    Slot existingSlot(String name) {
        Slot slot = slot(name);
        if (!slotNames().contains(name)) {
            throw new KeyboxException(
                    "There is no slot '" + name + "' in " + box.folder() + ". " + Suggestions.among(name, slotNames()));
        }
        return slot;
    }

    void report(String message) {
        afterwards(() -> box.operator().tell(message));
    }

    void afterwards(Runnable action) {
        afterwards.add(action);
    }

    void confirm(String question, boolean harmless) {
        if (!box.operator().confirms(question, harmless)) {
            throw new KeyboxException("Not confirmed, so nothing was changed. With -batch no question is asked.");
        }
    }

    void commit(Journal journal) throws IOException {
        slots.values().forEach(Slot::saveNotes);
        if (!draft.changes().isEmpty()) {
            journal.apply(draft.changes(), Permissions.of(box.settings().mode(Attribute.SLOT_ACCESS)));
        }
        afterwards.forEach(Runnable::run);
    }
}
