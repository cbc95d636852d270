package io.gatehouse.admin.mapping;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The editable lines of a form, each a choice and a text. */
public final class Rows {

    public static final class Row {
        private String choice;
        private String text;

        Row(String choice, String text) {
            this.choice = choice;
            this.text = text;
        }

        public String getChoice() {
            return choice;
        }

        public void setChoice(String choice) {
            this.choice = choice;
        }

        public String getText() {
            return text;
        }

        public void setText(String text) {
            this.text = text.strip();
        }
    }

    private final List<Row> all = new ArrayList<>();
    private final String usualChoice;

    Rows(String usualChoice) {
        this.usualChoice = usualChoice;
    }

    void put(String choice, String text) {
        all.add(new Row(choice, text));
    }

    public void add() {
        put(usualChoice, "");
    }

    public void remove(Row row) {
        all.remove(row);
    }

    public void raise(Row row) {
        Collections.swap(all, all.indexOf(row), Math.max(0, all.indexOf(row) - 1));
    }

    Stream<Row> filled() {
        return all.stream().filter(row -> !row.text.isEmpty());
    }

    public List<Row> getAll() {
        return all;
    }
}
