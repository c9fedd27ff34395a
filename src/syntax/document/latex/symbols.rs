//! The characters that LaTeX's commands print. The first three tables serve for writing LaTeX too.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// Characters, each followed by the name of its command in mathematics.
pub const SYMBOLS: &str = "⇓Downarrow ⇑Uparrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow →rightarrow ←leftarrow \
    ↔leftrightarrow ↑uparrow ↓downarrow ↦mapsto ⇝leadsto ↪hookrightarrow ↠twoheadrightarrow ⇀rightharpoonup \
    ⊢vdash ⊣dashv ⊨models ⊩Vdash ⟨langle ⟩rangle ⟦llbracket ⟧rrbracket ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ×times ÷div \
    ±pm ·cdot ⋅cdot ∘circ •bullet ⊕oplus ⊗otimes ¬neg ∧wedge ∨vee ≤leq ≥geq ≠neq ≡equiv ≈approx ≃simeq ≅cong ∼sim \
    ≺prec ≻succ ≼preccurlyeq ≪ll ≫gg ∀forall ∃exists ⊥bot ⊤top ∈in ∉notin ∪cup ∩cap ⊂subset ⊆subseteq ⊃supset \
    ⊇supseteq ⊑sqsubseteq ⊔sqcup ⊓sqcap ⊎uplus ∖setminus ∅emptyset ∞infty √surd ‖Vert ∥parallel □Box ◇Diamond ◁lhd ▷rhd \
    ∎blacksquare ✓checkmark ✗times †dagger …ldots ⋯cdots ⋮vdots ℓell ∂partial ∑Sigma ∏Pi \
    αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma \
    ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon \
    ΦPhi ΨPsi ΩOmega ℕmathbb{N} ℤmathbb{Z} ℝmathbb{R} ∸dot{-} \\backslash ~sim ^hat{\\;} |vert";

/// Letters, each followed by the name of its command in text.
pub const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi";

/// Combining marks, each followed by the name of its accent.
pub const ACCENTS: &str =
    "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30A}r \u{30B}H \u{30C}v \u{327}c";

/// More commands for characters. These are only read.
const SYNONYMS: &str = "→to →longrightarrow ⇒Longrightarrow ⇒implies ⇐Longleftarrow ⇐impliedby ⇔iff \
    ⇔Longleftrightarrow ←gets ←longleftarrow ↔longleftrightarrow ↦longmapsto ⇝rightsquigarrow ⊨vDash ∧land ∨lor ¬lnot \
    ≤le ≤leqslant ≥ge ≥geqslant ≠ne <lt >gt <textless >textgreater ∅varnothing εepsilon θvartheta *ast *star |mid \
    |lvert |rvert |textbar ‖| ‖lVert ‖rVert {lbrace }rbrace [lbrack ]rbrack {{ }} {textbraceleft }textbraceright ## $$ %% && \
    __ _textunderscore :colon .ldotp ≔coloneqq ≔coloneq ⩴Coloneqq …dots …dotsc …dotsb …textellipsis 'prime ⟦lBrack \
    ⟧rBrack ⟨textlangle ⟩textrangle ⊥perp □square ◇diamond ◁triangleleft ▷triangleright ∸dotminus ∸dotdiv λuplambda \
    λtextlambda \\textbackslash ~textasciitilde ^textasciicircum ×texttimes ↛nrightarrow ⊬nvdash ⊈nsubseteq ≜triangleq";

/// What a command without arguments prints.
pub(super) fn character(command: &str) -> Option<&'static str> {
    static ALL: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        // Where two characters are written alike, the first is read.
        let entries = [SYMBOLS, LETTERS, SYNONYMS].into_iter().flat_map(entries).rev();
        let greek = [("Sigma", "Σ"), ("Pi", "Π")];
        entries.map(|(character, name)| (name, character)).chain(greek).collect()
    });
    ALL.get(command).copied()
}

/// The combining mark of an accent.
pub(super) fn accent(command: &str) -> Option<&'static str> {
    entries(ACCENTS).find(|&(_, name)| name == command).map(|(mark, _)| mark)
}

fn entries(table: &'static str) -> impl DoubleEndedIterator<Item = (&'static str, &'static str)> {
    table.split(' ').filter_map(|entry| Some(entry.split_at(entry.chars().next()?.len_utf8())))
}

/// Whether a word is one of a list's, which has spaces between them.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|own| own == word)
}
