//! Any text as LaTeX that is plain ASCII, and in which no character of the text is a command.

use unicode_normalization::UnicodeNormalization;

/// Characters, each followed by the name of its command in mathematics.
const SYMBOLS: &str = "⇓Downarrow ⇑Uparrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow →rightarrow ←leftarrow \
    ↔leftrightarrow ↑uparrow ↓downarrow ↦mapsto ⇝leadsto ↪hookrightarrow ↠twoheadrightarrow ⇀rightharpoonup \
    ⊢vdash ⊣dashv ⊨models ⊩Vdash ⟨langle ⟩rangle ⟦llbracket ⟧rrbracket ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ×times ÷div \
    ±pm ·cdot ⋅cdot ∘circ •bullet ⊕oplus ⊗otimes ¬neg ∧wedge ∨vee ≤leq ≥geq ≠neq ≡equiv ≈approx ≃simeq ≅cong ∼sim \
    ≺prec ≻succ ≼preccurlyeq ≪ll ≫gg ∀forall ∃exists ⊥bot ⊤top ∈in ∉notin ∪cup ∩cap ⊂subset ⊆subseteq ⊃supset \
    ⊇supseteq ⊑sqsubseteq ⊔sqcup ⊓sqcap ⊎uplus ∖setminus ∅emptyset ∞infty ‖Vert ∥parallel □Box ◇Diamond ◁lhd ▷rhd \
    ∎blacksquare ✓checkmark ✗times †dagger …ldots ⋯cdots ⋮vdots ℓell ∂partial ∑Sigma ∏Pi \
    αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma \
    ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon \
    ΦPhi ΨPsi ΩOmega ℕmathbb{N} ℤmathbb{Z} ℝmathbb{R} ∸dot{-} \\backslash ~sim ^hat{\\;} |vert";

/// Letters, each followed by the name of its command in text.
const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi";

/// Combining marks, each followed by the name of its accent.
const ACCENTS: &str =
    "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30A}r \u{30B}H \u{30C}v \u{327}c";

fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// A character for mathematics.
pub fn maths(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\'' => "{}'".to_owned(),
        _ if c.is_ascii_alphanumeric() || "!()*+,-./:;<=>?@[]".contains(c) => c.to_string(),
        _ => command(SYMBOLS, c).map_or_else(|| format!("\\text{{{}}}", letter(c)), |name| format!("\\{name} ")),
    }
}

/// Escapes text for use outside mathematics.
pub fn text(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '-' if out.ends_with('-') => out.push_str("{}-"),
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            _ if c.is_ascii_alphanumeric() || " !'()+,-./:;=?@".contains(c) => out.push(c),
            _ if c == '<' || c == '>' || command(SYMBOLS, c).is_some() => out += &format!("${}$", maths(c).trim_end()),
            _ => out += &letter(c),
        }
    }
    out
}

/// One that pdfLaTeX has no glyph for is given by its code point.
fn letter(c: char) -> String {
    let accented = || match std::iter::once(c).nfd().collect::<Vec<_>>()[..] {
        [base, mark] if base.is_ascii_alphabetic() => Some(format!("\\{}{{{base}}}", command(ACCENTS, mark)?)),
        _ => None,
    };
    match c {
        '"' => "\\texttt{\\char34}".to_owned(),
        '`' => "{}`".to_owned(),
        _ => command(LETTERS, c)
            .map(|name| format!("\\{name}{{}}"))
            .or_else(accented)
            .unwrap_or_else(|| format!("\\texttt{{U+{:04X}}}", u32::from(c))),
    }
}
